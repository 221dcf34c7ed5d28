/**
 * Owners, borrows, slices and strings that enforce Rust's rules at run time.
 *
 * @module ownership-ts
 * @showGroups
 */

import { markEnd } from "./errors/stack.js";
import "./core/symbols.js";

// Ownership
export { own, type OwnOptions } from "./data/own.js";
export type { ViewOptions } from "./data/optional-views.js";
export { Owned, Ref, RefMut, type OwnedFields } from "./owned/handles.js";
export { drop, type OwnerKind, type OwnerState } from "./owned/owner.js";
export { immutable, type Immutable } from "./owned/immutable.js";
export { scope, type Scope } from "./owned/scope.js";
export { swap } from "./data/swap.js";

// Borrowing
export type { Guard, Releasable } from "./core/guard.js";
export type { Borrows } from "./owned/lender.js";
export type { DeepReadonly } from "./view/readonly.js";
export { same } from "./data/same.js";
export { unchecked } from "./view/unchecked.js";

// Resources
export { resource } from "./resource/resource.js";
export type { MethodName, ResourceOptions } from "./resource/options.js";

// Shared ownership and locks
export { Rc, Weak } from "./rc/rc.js";
export { Mutex } from "./sync/mutex.js";
export { RwLock } from "./sync/rwlock.js";
export type { LockOptions } from "./sync/acquire.js";

// Slices
export { Slice, SliceMut, Vec, VecMut, type SliceLike } from "./slice/handles.js";
export type { SearchResult } from "./slice/search.js";
export type { Ordering } from "./data/order.js";

// Iterators
export { Iter, type ChunksExact, type IntoIter, type Peekable } from "./slice/handles.js";
export { range } from "./slice/range.js";

// Strings
export { RustString, Str, StringMut, type Pattern, type StrLike } from "./string/handles.js";
export { Char } from "./string/char.js";
export type { DecodeOptions } from "./string/decode.js";
export { Utf8Decoder } from "./string/decoder.js";
export type { Parsed } from "./string/parse.js";
export { format } from "./string/format/format.js";
export type { FormatArguments } from "./string/format/arguments.js";

// Errors
export {
  BorrowError,
  LifetimeError,
  MoveError,
  OwnershipError,
  type ErrorCode,
} from "./errors/errors.js";
export { BoundsError, CharBoundaryError, type Usize } from "./errors/range.js";
export { ParseError } from "./errors/parse.js";
export { Utf8Error } from "./errors/utf8.js";
export { configure, type Configuration } from "./errors/configure.js";

markEnd();
