import { endsBefore, type Clash } from "./loans.js";
import type { Flow } from "../graph/flow.js";
import type { Place } from "../graph/place.js";
import type { Node } from "../syntax/estree.js";

/** Something that needs `place` is still about when that ends. */
export interface Escape {
  /** It is returned, is a promise that is returned, runs on by itself, or is kept by `holder`. */
  readonly how: "returned" | "pending" | "abandoned" | "outlived";
  readonly node: Node;
  readonly place: Place;
  /** Where `place` ends, or for what is returned, where it is declared. */
  readonly line: number;
  readonly holder?: Place;
  /** The line on which the holder is used later. */
  readonly used?: number;
}

/** Whether `clash` is with the end of what was lent, and not with a use that the loan forbids. */
export function isEscape({ step, loan, holder }: Clash): boolean {
  if (step.kind !== "access" || step.action === "release") return true;
  return loan.mode === "call" || (holder.unawaited === "task" && !loan.place.contract?.shallow);
}

export function findEscapes(flow: Flow, clashes: readonly Clash[]): Escape[] {
  const returned = flow.steps.flatMap((step) =>
    step.place && endsBefore(step.place, step, flow) ? { step, place: step.place } : [],
  );
  const escapes: Escape[] = [];
  for (const { step, loan, holder, use } of clashes.filter(isEscape)) {
    const { place, start } = loan;
    const line = step.node.loc.end.line;
    if (step.kind === "return") {
      returned.push({ step, place });
    } else if (holder.unawaited === "task") {
      // `void` says that a disposable is left to cancel its own work.
      if (!place.disposable || holder.node.type !== "UnaryExpression")
        escapes.push({ how: "abandoned", node: holder.node, place, line });
    } else if (holder.unawaited) {
      const how = holder.type.getProperty("then") ? "pending" : "returned";
      escapes.push({ how, node: holder.node, place, line: place.node.loc.start.line });
    } else {
      const used = use && use.node !== start.node ? use.node.loc.start.line : undefined;
      escapes.push({ how: "outlived", node: start.node, place, line, holder, used });
    }
  }
  for (const { step, place } of returned) {
    const how = step.kind === "return" && step.promise ? "pending" : "returned";
    escapes.push({ how, node: step.node, place, line: place.node.loc.start.line });
  }
  return escapes;
}
