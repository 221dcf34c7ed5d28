import type { ParserServicesWithTypeInformation, TSESLint } from "@typescript-eslint/utils";
import { findFieldFaults, type FieldFault } from "./checks/classes.js";
import { Conditions } from "./checks/conditions.js";
import { findUnpaid, type Unpaid } from "./checks/debts.js";
import { findEscapes, isEscape, type Escape } from "./checks/escapes.js";
import { findClashes, type Clash } from "./checks/loans.js";
import { findDeadUses, type DeadUse } from "./checks/moves.js";
import { losesOwner } from "./checks/removals.js";
import type { Fault, Flow } from "./graph/flow.js";
import { Reader } from "./reader/reader.js";
import { isAsyncDispose } from "./syntax/estree.js";
import { Origins } from "./types/origin.js";
import type { ResourceSpecifier } from "./types/resources.js";
import { Types } from "./types/types.js";

/** What was found of one kind of value. */
export interface Findings {
  readonly deadUses: readonly DeadUse[];
  readonly escapes: readonly Escape[];
  readonly unpaid: readonly Unpaid[];
  /** Those of the file's classes come with the flow of the file itself. */
  readonly fields: readonly FieldFault[];
  /** It is a `[Symbol.dispose]` that is `async`. */
  readonly asyncDispose: boolean;
}

/** All that was found in one function. */
export interface Analysis {
  readonly source: Source;
  readonly flow: Flow;
  readonly handles: Findings;
  readonly disposables: Findings;
  readonly conflicts: readonly Clash[];
  readonly faults: readonly Fault[];
}

type Source = Readonly<TSESLint.SourceCode>;
type Subscriber = (analysis: Analysis) => void;

/** The rules that wait for the analysis of a file that is being linted. */
const subscribers = new WeakMap<Source, { all: Subscriber[]; types: Types }>();

/** Has the analysis of `source`, which has a subscriber, know resources without a dispose method. */
export function watchResources(source: Source, own: readonly ResourceSpecifier[]): void {
  subscribers.get(source)!.types.resources.enable(own);
}

/**
 * Has `subscriber` called with each function's analysis. The first rule to ask gets the listeners
 * that make it, and so the work is done once for them all.
 */
export function subscribe(source: Source, subscriber: Subscriber): TSESLint.RuleListener {
  if (subscribers.get(source)?.all.push(subscriber)) return {};
  const all = [subscriber];
  const types = new Types(source.parserServices as ParserServicesWithTypeInformation);
  subscribers.set(source, { all, types });
  const origins = new Origins(types);

  return new Reader(source, types, origins).listen((flows) => {
    subscribers.delete(source);
    const fields = findFieldFaults(flows, types, origins);
    for (const flow of flows) {
      const conditions = new Conditions(source, flow);
      const clashes = findClashes(flow, conditions);
      const deadUses = findDeadUses(flow, conditions);
      const escapes = findEscapes(flow, clashes);
      const unpaid = findUnpaid(flow, conditions);
      const findings = ({ disposable }: { disposable: boolean }): Findings => ({
        deadUses: deadUses.filter(({ end }) => end.place.disposable === disposable),
        escapes: escapes.filter(({ place }) => place.disposable === disposable),
        unpaid: unpaid.filter((debt) => !!debt.disposable === disposable),
        fields:
          flow === flows.at(-1) ? fields.filter((field) => field.disposable === disposable) : [],
        asyncDispose:
          isAsyncDispose(flow.node) &&
          flow.steps.some(({ place }) => place && types.handle(place.type)) !== disposable,
      });
      const analysis = {
        source,
        flow,
        handles: findings({ disposable: false }),
        disposables: findings({ disposable: true }),
        conflicts: clashes.filter((clash) => !isEscape(clash)),
        faults: flow.faults.filter(
          (fault) => fault.kind !== "removal" || losesOwner(fault, flow, flows, types),
        ),
      };
      for (const notify of all) notify(analysis);
    }
  }) as TSESLint.RuleListener;
}
