// Messages are a tenth of an image, and are seldom shown. So they are stored packed, and unpacked when they are needed.
import type { AnyNode, Expression } from "acorn";
import MagicString from "magic-string";
import { isFunction, nodesOf, parentsOf } from "../syntax-tree.js";

/** Each code from this on stands for two others, and so do those under the space. */
const FIRST_PAIR_CODE = 127;
const PAIR_COUNT = 256 - FIRST_PAIR_CODE + 32;
/**
 * A line feed stands for itself. A stack trace quotes the code from any byte on, and takes D2 for the start of a text of
 * up to 64 kB, which fills the RAM.
 */
const BARRED_CODES = "\n\xd2";
/** A pair takes two bytes of the table, and saves one at each use. */
const LEAST_PAIR_USES = 3;
/** Marks the place of a value. */
const BLANK = "#";
const PACKABLE = /^[\n -"$-~]*$/;
/** Shorter texts are the names of things, which every update uses. */
const LEAST_WORDS = 3;
const UNPACK = "$unpack";

/** A text with blanks, and the values that fill them. */
interface Message {
  node: AnyNode;
  text: string;
  values: Expression[];
}

/**
 * With `new` it gives an error, and `this` is then not the global object. It runs at the deepest points of the stack, so
 * it does without a regular expression.
 */
function unpacker(pairs: string): string {
  return `function ${UNPACK}(rest){
    let text="",used=0,code;
    while(rest){
      code=rest.charCodeAt();
      rest=rest.slice(1);
      if(code==10||code>31&&code<${FIRST_PAIR_CODE})text+=code==${BLANK.charCodeAt(0)}?arguments[++used]:String.fromCharCode(code);
      else rest=${JSON.stringify(pairs)}.substr(2*(code-${FIRST_PAIR_CODE}&255),2)+rest
    }
    return this["Math"]?text:Error(text)
  }`;
}

/** The texts and values that an expression joins, in order; or nothing, if it is not known to give a text. */
function piecesOf(node: AnyNode): (string | Expression)[] | undefined {
  if (node.type === "Literal") return typeof node.value === "string" ? [node.value] : undefined;
  if (node.type === "TemplateLiteral")
    return node.quasis.flatMap(({ value }, index) => [value.cooked!, ...node.expressions.slice(index, index + 1)]);
  if (node.type !== "BinaryExpression" || node.operator !== "+") return undefined;
  const [left, right] = [piecesOf(node.left), piecesOf(node.right)];
  return (left || right) && [...(left ?? [node.left as Expression]), ...(right ?? [node.right])];
}

function messagesIn(nodes: AnyNode[]): Message[] {
  const parents = parentsOf(nodes);
  const isThrown = (node?: AnyNode): boolean =>
    !!node && (node.type === "ThrowStatement" || isThrown(parents.get(node)));
  return nodes.flatMap((node): Message[] => {
    const pieces = piecesOf(node);
    const parent = parents.get(node)!;
    if (!pieces || (parent.type === "BinaryExpression" && parent.operator === "+")) return [];
    // These are worked out whether or not anything is wrong.
    const isData = parent.type === "MemberExpression" || parent.type === "VariableDeclarator";
    if (isData || ("key" in parent && parent.key === node)) return [];
    const text = pieces.map((piece) => (typeof piece === "string" ? piece : BLANK)).join("");
    const isPackable = pieces.every((piece) =>
      typeof piece === "string" ? PACKABLE.test(piece) : piece.type !== "SequenceExpression",
    );
    if (!isPackable || (text.match(/\S+/g) ?? []).length < (isThrown(node) ? 2 : LEAST_WORDS)) return [];
    return [{ node, text, values: pieces.filter((piece) => typeof piece !== "string") }];
  });
}

/** Nothing, if no pair is worth a code. */
function commonestPair(messages: Message[]): string | undefined {
  const uses = new Map<number, number>();
  for (const { text } of messages) {
    for (let at = 1; at < text.length; at++) {
      const pair = (text.charCodeAt(at - 1) << 8) | text.charCodeAt(at);
      uses.set(pair, (uses.get(pair) ?? 0) + 1);
    }
  }
  const most = Math.max(...uses.values());
  const [pair] = [...uses].find(([, count]) => count === most) ?? [0];
  return most < LEAST_PAIR_USES ? undefined : String.fromCharCode(pair >> 8, pair & 0xff);
}

/** Gives the commonest pair of codes a code of its own, again and again. Returns the pairs, end to end. */
function packPairs(messages: Message[]): string {
  let pairs = "";
  for (let index = 0; index < PAIR_COUNT; index++) {
    const code = String.fromCharCode((FIRST_PAIR_CODE + index) % 256);
    if (BARRED_CODES.includes(code)) {
      pairs += "  ";
      continue;
    }
    const pair = commonestPair(messages);
    if (!pair) break;
    pairs += pair;
    for (const message of messages) message.text = message.text.replaceAll(pair, code);
  }
  return pairs;
}

/**
 * Turns each message of a bundle into a call that unpacks it and fills in its values. It leaves long names, so the code
 * must be minified again.
 */
export function packMessages(code: string): MagicString {
  const edited = new MagicString(code);
  const nodes = nodesOf(code);
  const messages = messagesIn(nodes);
  if (messages.length === 0) return edited;
  const pairs = packPairs(messages);
  const parents = parentsOf(nodes);
  for (const { node, text, values } of messages) {
    const parent = parents.get(node)!;
    const isError = parent.type === "NewExpression" && code.startsWith("new Error(", parent.start);
    let start = isError ? parent.start : node.start;
    let separator = ` ${isError ? "new " : ""}${UNPACK}(${JSON.stringify(text)}`;
    const replaceUpTo = (end: number, replacement: string): unknown =>
      start < end
        ? edited.overwrite(start, end, replacement, { contentOnly: true })
        : edited.appendLeft(end, replacement);
    for (const value of values) {
      replaceUpTo(value.start, `${separator},`);
      [start, separator] = [value.end, ""];
    }
    replaceUpTo(isError ? parent.end : node.end, `${separator})`);
  }
  edited.appendLeft(nodes.find(isFunction)!.body.start + 1, unpacker(pairs));
  return edited;
}
