// The generator's own account of what may stay. A node is a piece of the program, known by the words that
// occur nowhere else: its name, or a marker, which is a number that is written only once.
export class Liveness {
  rules = [];
  nodes = [];
  count = 0;
  root = this.node();

  name(prefix) {
    return `${prefix}${++this.count}`;
  }

  marker() {
    return String(900_000 + ++this.count);
  }

  node(...words) {
    const node = { words, declared: [], risks: new Set() };
    this.nodes.push(node);
    return node;
  }

  /** If `user` stays, so do the others. */
  keeps(user, ...used) {
    for (const node of used) this.rules.push({ premises: [user], node });
  }

  /** Notes something about a node that can be a reason to keep it, or to keep a reference to it. */
  risks(node, kind) {
    node.risks.add(kind);
  }

  isAtRisk(word, kind) {
    return this.nodes.some(({ words, risks }) => words[0] === word && risks.has(kind));
  }

  /** A new node, which stays if all of these do. */
  all(premises, ...words) {
    const node = this.node(...words);
    this.rules.push({ premises, node });
    return node;
  }

  /** A new node, which stays if any of these does. */
  any(premises) {
    const node = this.node();
    for (const premise of premises) this.keeps(premise, node);
    return node;
  }

  /** The words that must be gone, given the names of dead items that have a reason to stay. */
  deadWords(kept) {
    // A dead module is one finding, so it is kept whole.
    const whole = (node) => [node, ...node.declared.flatMap(whole)];
    const live = new Set([
      this.root,
      ...this.nodes.filter(({ words }) => kept.includes(words[0])).flatMap(whole),
    ]);
    for (let size = 0; size < live.size;) {
      size = live.size;
      for (const { premises, node } of this.rules) if (premises.every((p) => live.has(p))) live.add(node);
    }
    // Shadowing and signatures give one name to several nodes.
    const staying = new Set([...live].flatMap(({ words }) => words));
    return [...new Set(this.nodes.flatMap(({ words }) => words))].filter((word) => !staying.has(word));
  }
}
