import type { Linter, Rule } from "eslint";
import { noHoisting } from "./hoisting.js";
import { simpleRegularExpressions } from "./regular-expressions.js";

const MISSING_SYNTAX: Record<string, string> = {
  "ObjectPattern, ArrayPattern": "destructuring",
  SpreadElement: "spread",
  RestElement: "rest",
  AssignmentPattern: "default parameters",
  ":matches(Property, MethodDefinition, PropertyDefinition)[computed=true]": "computed keys",
  LabeledStatement: "labels",
  ChainExpression: "?.",
  "AssignmentExpression[operator=/^(\\?\\?|\\|\\||&&)=$/]": "logical assignment",
  ":matches(BinaryExpression, AssignmentExpression)[operator=/^\\*\\*/]": "**",
  ":function[async=true], AwaitExpression": "async and await",
  ":function[generator=true]": "generators",
  ":matches(:function > Identifier.params, VariableDeclarator > Identifier.id)[name='of']": "variables named of",
  "Literal[bigint]": "BigInt",
  ":matches(ClassDeclaration, ClassExpression)[superClass.name=/Error$/]": "subclasses of Error",
};

const DIFFERENT_SYNTAX: Record<string, string> = {
  "Literal[raw=/^\\d*\\.\\d/]:not([value=0.5])": "Espruino reads decimal fractions inexactly: divide whole numbers",
  "SwitchCase[test=null]:not(:last-child)": "Espruino runs default as soon as it meets it, so put it last",
  ":matches(NewExpression, CallExpression)[callee.name='RegExp']": "a RegExp made at run time cannot be checked",
};

const MISSING_GLOBALS = ["Map", "Set", "WeakMap", "WeakSet", "Symbol", "Intl", "BigInt", "Proxy", "Reflect"];
const MISSING_METHODS = ["finally", "flat", "flatMap", "at", "codePointAt"];
const MISSING_STATICS = [
  "Promise.race",
  "Promise.allSettled",
  "Array.from",
  "Math.trunc",
  "Math.imul",
  "Math.log2",
  "Number.isInteger",
  "Object.freeze",
];
const DIFFERENT_METHODS: Record<string, string> = {
  toFixed: "Espruino rounds halves differently",
  sort: "Espruino's sort is not stable",
};

const noLoopClosures: Rule.RuleModule = {
  meta: { schema: [] },
  create: (context: Rule.RuleContext): Rule.RuleListener => ({
    ":matches(ForStatement, ForInStatement, ForOfStatement) > VariableDeclaration[kind!='var']"(node: Rule.Node): void {
      for (const { name, references, scope } of context.sourceCode.getDeclaredVariables(node)) {
        for (const { identifier, from } of references) {
          if (from.variableScope === scope.variableScope) continue;
          context.report({ node: identifier, message: `Espruino shares ${name} between the closures of a loop` });
        }
      }
    },
  }),
};

const byteStrings: Rule.RuleModule = {
  meta: { schema: [] },
  create(context: Rule.RuleContext): Rule.RuleListener {
    const check = (node: Rule.Node, value: unknown): void => {
      if (/[\x80-\uffff]/.test(context.sourceCode.getText(node)) || /[\u0100-\uffff]/.test(String(value))) {
        context.report({ node, message: "Espruino's strings are bytes: write ASCII, or \\x escapes" });
      }
    };
    return {
      Literal: (node): void => check(node, "regex" in node && /\\u/.test(node.regex.pattern) ? "\u0100" : node.value),
      TemplateElement: (node): void => check(node, node.value.cooked),
    };
  },
};

const terminatedReturn: Rule.RuleModule = {
  meta: { schema: [] },
  create: (context: Rule.RuleContext): Rule.RuleListener => ({
    "ReturnStatement[argument=null]"(node: Rule.Node): void {
      const source = context.sourceCode;
      if (source.getLastToken(node)?.value === ";" || source.getTokenAfter(node)?.value === "}") return;
      context.report({ node, message: "Espruino returns what follows a line break after return" });
    },
  }),
};

const separableSigns: Rule.RuleModule = {
  meta: { schema: [] },
  create: (context: Rule.RuleContext): Rule.RuleListener => ({
    Program(program): void {
      program.tokens.forEach((token, index) => {
        const next = program.tokens[index + 1];
        if (token.type === "Punctuator" && /^[+-]$/.test(token.value) && next?.value.startsWith(token.value)) {
          const message = `the pretokeniser would join ${token.value} ${next.value} into another operator`;
          context.report({ loc: token.loc, message });
        }
      });
    },
  }),
};

const catchableLiterals: Rule.RuleModule = {
  meta: { schema: [] },
  create: (context: Rule.RuleContext): Rule.RuleListener => ({
    CallExpression(node): void {
      let isBeforeProperty = false;
      for (let inner: Rule.Node = node; inner.parent && !/Function/.test(inner.type); inner = inner.parent) {
        const outer: Rule.Node = inner.parent;
        if (outer.type === "ObjectExpression" && outer.properties.at(-1) !== inner) isBeforeProperty = true;
        if (outer.type !== "TryStatement" || outer.block !== inner || !isBeforeProperty) continue;
        return context.report({ node, message: "Espruino may skip catch if any property but the last throws" });
      }
    },
  }),
};

const ownRules: Record<string, Rule.RuleModule> = {
  "byte-strings": byteStrings,
  "catchable-literals": catchableLiterals,
  "no-hoisting": noHoisting,
  "no-loop-closures": noLoopClosures,
  "separable-signs": separableSigns,
  "simple-regular-expressions": simpleRegularExpressions,
  "terminated-return": terminatedReturn,
};

/** What Espruino lacks or runs differently. ESLint applies it to the sources, and the build to the final bundle. */
export const dialectConfig: Linter.Config = {
  plugins: { espruino: { rules: ownRules } },
  rules: {
    ...Object.fromEntries(Object.keys(ownRules).map((name) => [`espruino/${name}`, "error"])),
    "no-restricted-syntax": [
      "error",
      ...Object.entries(MISSING_SYNTAX).map(([selector, what]) => ({ selector, message: `Espruino lacks ${what}` })),
      ...Object.entries(DIFFERENT_SYNTAX).map(([selector, message]) => ({ selector, message })),
    ],
    "no-restricted-globals": ["error", ...MISSING_GLOBALS.map((name) => ({ name, message: "Espruino lacks it" }))],
    "no-restricted-properties": [
      "error",
      ...MISSING_METHODS.map((property) => ({ property, message: "Espruino lacks it" })),
      ...MISSING_STATICS.map((name) => name.split(".")).map(([object, property]) => ({
        object,
        property,
        message: "Espruino lacks it",
      })),
      ...Object.entries(DIFFERENT_METHODS).map(([property, message]) => ({ property, message })),
    ],
  },
};

/** The properties that the rules know by name. The minifier must leave them for the check to see. */
export const CHECKED_PROPERTIES: string[] = [
  ...MISSING_METHODS,
  ...MISSING_STATICS.map((name) => name.split(".")[1]),
  ...Object.keys(DIFFERENT_METHODS),
];
