import type { TSESLint } from "@typescript-eslint/utils";
import { subscribe, type Analysis } from "../analysis.js";
import type { Node } from "../flow/syntax.js";

type Report<Id extends string> = TSESLint.ReportDescriptor<Id> & { node: Node };

interface Definition<Id extends string> {
  description: string;
  messages: Record<Id, string>;
  hasSuggestions?: boolean;
  reports(this: void, analysis: Analysis): Iterable<Report<NoInfer<Id>>>;
}

export const lineOf = ({ node }: { node: Node }): number => node.loc.start.line;

/** A rule that words some findings of the shared analysis. It reports no node twice. */
export function defineRule<Id extends string>({
  description,
  reports,
  ...meta
}: Definition<Id>): TSESLint.RuleModule<Id> {
  return {
    meta: { type: "problem", docs: { description }, schema: [], ...meta },
    create(context) {
      const reported = new Set<Node>();
      return subscribe(context.sourceCode, (analysis) => {
        for (const report of reports(analysis)) {
          if (!reported.has(report.node)) context.report(report);
          reported.add(report.node);
        }
      });
    },
  };
}
