// The state of a loan, in one number. These are constants and no enum, so that the engine or a bundler
// can make each test one against a literal, also where every file is built by itself.

/** Read-only. On an ended loan: the borrow that met the conflict was a shared one. */
export const Shared = 1;
/** It has live children, which are shared. */
export const LentShared = 2;
/** It has live children, which are mutable. */
export const LentMut = 4;
export const Ended = 8;
/** It is in no tree, and stands for a loan that is. Each check asks that one. */
export const Indirect = 16;
export const Guard = 32;
export const Root = 64;
/** A shared loan that also serves references made from it. */
export const Copied = 128;
/** The root of a binding without `mut`. */
export const Immutable = 256;

export const Lent = LentShared | LentMut;
export const BlocksRead = Ended | Indirect | LentMut;
export const BlocksWrite = BlocksRead | LentShared | Shared | Immutable;
