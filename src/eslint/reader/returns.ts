// A promise that is returned without `await` is still at work when the function's clean-up runs.
import type { Place } from "../graph/place.js";
import type { Context } from "./bindings.js";
import { closeAt } from "../syntax/closes.js";
import { contains, finalizedBlock, type Node } from "../syntax/estree.js";

/** What a `finally` around `node` closes, if the function does nothing else with it, as with a lock. */
function releasedAround({ variables, frame }: Context, node: Node): Place | undefined {
  const statement = finalizedBlock(node, frame.node)?.parent;
  if (statement?.type !== "TryStatement") return undefined;
  const isOnlyHeld = ({ node: name }: Place) => {
    const reads = variables.readsOf(name);
    return (
      reads.length > 0 && reads.every((use) => closeAt(use) && contains(statement.finalizer!, use))
    );
  };
  return frame.flow.debts
    .flatMap(({ start }) => start?.place ?? [])
    .find((place) => place.closers && isOnlyHeld(place));
}

export function noteLateReturn(context: Context, node: Node): void {
  const { frame } = context;
  const isSettled =
    node.type === "CallExpression" &&
    /^Promise\.re(solve|ject)$/.test(frame.types.syntax(node.callee).getText());
  const place =
    !isSettled &&
    !frame.expectedToThrow &&
    (frame.heldAround(node) ?? releasedAround(context, node));
  if (place) frame.flow.lateReturns.push({ node, place });
}
