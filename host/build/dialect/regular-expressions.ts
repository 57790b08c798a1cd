import { visitRegExpAST, parseRegExpLiteral } from "@eslint-community/regexpp";
import type { Rule } from "eslint";

function unsupportedParts(pattern: string, flags: string): string[] {
  const found: string[] = /[^gi]/.test(flags) ? ["flags other than g and i"] : [];
  visitRegExpAST(parseRegExpLiteral(`/${pattern}/${flags}`), {
    onQuantifierEnter(quantifier): void {
      const suffix = quantifier.raw.slice(quantifier.element.raw.length);
      if (suffix !== "*" && suffix !== "+") found.push(`the quantifier ${suffix}`);
      else if (quantifier.element.type === "CapturingGroup") found.push("a repeated group");
    },
    onAssertionEnter(assertion): void {
      if (assertion.kind !== "start" && assertion.kind !== "end") found.push(assertion.raw);
    },
    onCapturingGroupEnter(group): void {
      if (group.name) found.push("a named group");
    },
    // Whether such a range works depends on the sign of the C compiler's `char`.
    onCharacterClassRangeEnter({ min, max }): void {
      if (min.value < 0x80 && max.value >= 0x80) found.push("a range across 7F");
    },
    onGroupEnter: (): void => void found.push("a non-capturing group"),
    onBackreferenceEnter: (): void => void found.push("a backreference"),
  });
  return found;
}

/** Espruino's regular expressions mostly take what they do not know as plain text, and so quietly fail to match. */
export const simpleRegularExpressions: Rule.RuleModule = {
  meta: { schema: [] },
  create: (context: Rule.RuleContext): Rule.RuleListener => ({
    Literal(node): void {
      if (!("regex" in node)) return;
      for (const part of unsupportedParts(node.regex.pattern, node.regex.flags)) {
        context.report({ node, message: `Espruino's regular expressions lack ${part}` });
      }
    },
  }),
};
