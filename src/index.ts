/**
 * Owners, borrows, slices and strings that enforce Rust's rules at run time.
 *
 * @module ownership-ts
 * @showGroups
 */

import { markEnd } from "./errors/stack.js";
import "./core/symbols.js";

// A bundle has the modules in this order, which changes its gzipped size by up to 200 bytes.
export { configure, type Configuration } from "./errors/configure.js";
export {
  BorrowError,
  LifetimeError,
  MoveError,
  OwnershipError,
  type ErrorCode,
} from "./errors/errors.js";
export { swap } from "./data/swap.js";
export type { Guard, Releasable } from "./core/guard.js";
export type { DeepReadonly } from "./view/readonly.js";
export { unchecked } from "./view/unchecked.js";
export type { ViewOptions } from "./data/optional-views.js";
export { own, type OwnOptions } from "./data/own.js";
export type { Borrows } from "./owned/lender.js";
export { drop, type OwnerKind, type OwnerState } from "./owned/owner.js";
export { Owned, Ref, RefMut, type OwnedFields } from "./owned/handles.js";
export { immutable, type Immutable } from "./owned/immutable.js";
export { same } from "./data/same.js";
export type { MethodName, ResourceOptions } from "./resource/options.js";
export { resource } from "./resource/resource.js";
export { scope, type Scope } from "./owned/scope.js";
export { Rc, Weak } from "./rc/rc.js";
export type { LockOptions } from "./sync/acquire.js";
export { Mutex } from "./sync/mutex.js";
export { RwLock } from "./sync/rwlock.js";
export { BoundsError, CharBoundaryError, type Usize } from "./errors/range.js";
export { Iter, Slice, SliceMut, Vec, VecMut, type SliceLike } from "./slice/handles.js";
export { range } from "./slice/range.js";
export type { IntoIter, Peekable } from "./iter/iter.js";
export type { Ordering } from "./data/order.js";
export type { ChunksExact, SearchResult } from "./slice/search.js";
export type { FormatArguments } from "./string/format/arguments.js";
export { RustString, Str, StringMut, type Pattern, type StrLike } from "./string/handles.js";
export { ParseError } from "./errors/parse.js";
export type { Parsed } from "./string/parse.js";
export type { DecodeOptions } from "./string/decode.js";
export { Utf8Decoder } from "./string/decoder.js";
export { Char } from "./string/char.js";
export { Utf8Error } from "./errors/utf8.js";
export { format } from "./string/format/format.js";

markEnd();
