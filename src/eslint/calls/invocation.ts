import type { Value } from "../graph/value.js";
import type { Call } from "../syntax/estree.js";
import type { Signature } from "../types/signature.js";

/** A call, with what is known of its parts. */
export interface Invocation {
  readonly node: Call;
  readonly signature: Signature | undefined;
  readonly args: readonly (Value | undefined)[];
}

/** The declared type of the parameter that takes each argument. */
export function parameterTypes({ node, signature, args }: Invocation) {
  const parameters = signature?.parameters ?? [];
  const last = parameters.at(-1);
  const spread = node.arguments.findIndex(({ type }) => type === "SpreadElement");
  return args.map((_, at) => {
    if (spread >= 0 && at >= spread) return undefined;
    return (parameters.at(at) ?? (last?.rest ? last : undefined))?.type;
  });
}
