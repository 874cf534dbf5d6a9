import { styleText } from "node:util";
import { unescaped } from "../../report/markdown.ts";

const SEVERITY_COLOURS = { critical: "magenta", high: "red", medium: "yellow", low: "cyan" } as const;

/** Colours a finished report, which holds no terminal codes of its own. */
export function colour(report: string): string {
  return unescaped(report)
    .replace(/^(.+?)( · .*)/, (_, verdict: string, rest: string) => styleText("bold", verdict) + styleText("dim", rest))
    .replace(
      /^(\d+\. )(critical|high|medium|low)( {2}.*)$/gm,
      (_, number: string, severity: keyof typeof SEVERITY_COLOURS, title: string) =>
        number + styleText(SEVERITY_COLOURS[severity], severity) + styleText("bold", title),
    )
    .replace(/^ +\d+ \|/gm, (gutter) => styleText("dim", gutter));
}
