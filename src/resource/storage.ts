// What the cell of a resource does with its value as a whole.
import { hasNoFields } from "../errors/arguments.js";
import { guardIsHeld, notCloneable } from "../errors/messages.js";
import { resourceIsDropped } from "../errors/resources.js";
import type { Holder, Storage } from "../core/cell.js";
import { ownerOfCopy } from "../core/clone.js";
import { clonerOf } from "../core/contents.js";
import { hasDestructor } from "../core/destructor.js";
import { planDrop, standInFor } from "../core/drop.js";
import { isOwner } from "../core/handle.js";
import { expectUnowned } from "../core/marks.js";
import { expectMovable } from "../core/move.js";
import { isObject, ownTextOf } from "../core/objects/properties.js";
import { contains, ownersIn } from "../core/objects/walk.js";
import { unwrap } from "../view/state.js";
import { viewOf } from "../view/views.js";
import type { Contract } from "./options.js";
import { shallowView } from "./shallow-view.js";

const NO_VIEW_KEPT = { error: resourceIsDropped };

export const RESOURCE: Storage = {
  view: shallowView,
  // The fields of a client are no text for a log: they may hold a password.
  text: ({ _cell: { value, rules } }) =>
    isObject(value) ? (ownTextOf(value) ?? rules.name) : String(value),
  fields: ({ _cell: cell }) => hasNoFields(cell.rules.name, cell.value),
  serializable: (cell, loan) => viewOf(cell, loan, cell.value),

  admit(cell, next) {
    const bare = unwrap(next);
    if (isOwner(next) && !next._cell.rules.copy) expectMovable(next, "move");
    if (isOwner(next) && next._cell === cell) throw guardIsHeld("move", cell.rules.name, "mutable");
    if (bare !== cell.value) expectUnowned(bare, cell.rules.name);
    return bare;
  },

  planReplacement(cell, next, removed) {
    if (!removed.length || contains(next, cell.value)) return [];
    const owners = hasDestructor(cell) ? [standInFor(cell)] : ownersIn(cell.value);
    return planDrop(owners, { kept: new Set(ownersIn(next)), from: cell });
  },

  clone<H extends Holder>(owner: H): H {
    const source = owner._cell;
    const { value, rules } = source;
    const make = clonerOf(source);
    if (!make && (isObject(value) || hasDestructor(source))) throw notCloneable(rules.name);
    return ownerOfCopy(owner, make ? make() : value);
  },

  ending({ _cell: cell, _loan: loan }, { action, site, call }) {
    const { value, rules } = cell;
    const keeps = (rules as Contract).afterDrop && isObject(value);
    return {
      action,
      site,
      call,
      resource: keeps ? { ...NO_VIEW_KEPT, view: viewOf(cell, loan, value) } : NO_VIEW_KEPT,
    };
  },
};
