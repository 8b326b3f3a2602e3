// Seeded choices (mulberry32), so that a seed names the same program on every machine.
export class Random {
  constructor(seed) {
    this.state = Math.imul(seed, 0x9e3779b1);
  }

  fraction() {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  /** Both bounds are included. */
  between(low, high) {
    return low + Math.floor(this.fraction() * (high - low + 1));
  }

  chance(probability) {
    return this.fraction() < probability;
  }

  /** Undefined when there is nothing to pick. */
  pick(choices) {
    return choices[this.between(0, choices.length - 1)];
  }

  several(low, high, make) {
    return Array.from({ length: this.between(low, high) }, (_, i) => make(i));
  }

  shuffled(items) {
    const rest = [...items];
    return items.map(() => rest.splice(this.between(0, rest.length - 1), 1)[0]);
  }

  /** Deals the items at random into `count` hands, of which some may be empty. */
  deal(items, count) {
    const hands = Array.from({ length: count }, () => []);
    for (const item of items) this.pick(hands).push(item);
    return hands;
  }

  /** Draws from `[weight, make]` pairs until one gives a result. One that does not apply returns undefined. */
  attempt(forms, ...given) {
    const urn = forms.flatMap(([weight, make]) => Array(weight).fill(make));
    for (;;) {
      const result = this.pick(urn)(...given);
      if (result !== undefined) return result;
    }
  }
}
