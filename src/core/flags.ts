// The state of a loan, in one number. It is an enum, so that the build writes each test against a literal.
export const enum Flag {
  /** Read-only. On an ended loan: the borrow that met the conflict was a shared one. */
  Shared = 1,
  /** It has live children, which are shared. */
  LentShared = 2,
  /** It has live children, which are mutable. */
  LentMut = 4,
  Ended = 8,
  /** It is in no tree, and stands for a loan that is. Each check asks that one. */
  Indirect = 16,
  Guard = 32,
  Root = 64,
  /** A shared loan that also serves references made from it. */
  Copied = 128,
  /** The root of a binding without `mut`. */
  Immutable = 256,
  Lent = LentShared | LentMut,
  BlocksRead = Ended | Indirect | LentMut,
  BlocksWrite = BlocksRead | LentShared | Shared | Immutable,
}
