/** The node that is always alive. */
export const ROOT = 0;
