import type { Debt, Step } from "./flow.js";
import type { Place } from "./place.js";
import type { Node } from "../syntax/estree.js";
import type { Contract } from "../types/contract.js";
import type { Type } from "../types/types.js";

/** What is known of an expression. */
export interface Value {
  readonly node: Node;
  readonly type: Type;
  /** Where it is, or for a view, where the handle is that the view came from. */
  readonly place?: Place;
  readonly view?: boolean;
  /** Of a view: it is the handle's whole value, and nothing inside that. */
  readonly whole?: boolean;
  /** It was reached through a view, and may or may not be one. */
  readonly behindView?: boolean;
  /** Of a new owner. */
  readonly contract?: Contract;
  /** Of a literal: its elements. Of a closure: what it captures. */
  readonly parts?: ReadonlyMap<string, Value>;
  /** Of a constant: the elements of the literal that it was given. They may have changed since. */
  readonly literal?: ReadonlyMap<string, Value>;
  /** Of a closure: what a call does to what it captures. */
  readonly effects?: readonly Step[];
  /** Of a closure: the captures that it still needs after a call has returned its promise. */
  readonly late?: readonly Value[];
  /** Of a method or an assignment's target: what it is a member of, and its name there. */
  readonly member?: { readonly of: Value; readonly name: string | undefined };
  /** It is new, and must be released or dropped. */
  readonly owes?: Debt["what"];
  /** Only some branches of its expression owe. */
  readonly maybe?: boolean;
  /** Of a promise: its result borrows what the promise does, or is a view of this place. */
  readonly settles?: "borrowed" | Place;
}

/** The options of the owner that `value` is or borrows from, if those are known. */
export const contractOf = (value: Value): Contract | undefined =>
  value.contract ?? value.place?.contract;
