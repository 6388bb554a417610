import { DOMParser, type Element, type Node } from "@xmldom/xmldom";
import { fail } from "../diagnostics/diagnostic.js";
import { Source, type Span } from "../diagnostics/source.js";
import { decode } from "../syntax/decode.js";

export type { Element };
export const MAX_XML_BYTES = 20e6;
const MAX_PROLOG_LENGTH = 10_000;
/** What a spec has and SBML lacks travels in an annotation with this namespace. */
export const OWN_NAMESPACE = "urn:kermack:spec:1";

export function childrenOf(parent: Element | undefined, name?: string): Element[] {
  const found: Element[] = [];
  for (let node = parent?.firstChild; node; node = node.nextSibling)
    if (node.nodeType === node.ELEMENT_NODE && (name === undefined || node.localName === name))
      found.push(node as Element);
  return found;
}

export const childOf = (parent: Element | undefined, name: string): Element | undefined =>
  childrenOf(parent, name)[0];
/** The members of a `listOf…`, without its notes and annotation. */
export const listIn = (parent: Element | undefined, list: string): Element[] =>
  childrenOf(childOf(parent, list)).filter(
    ({ localName }) => localName !== "notes" && localName !== "annotation",
  );
export const attributeOf = (element: Element | undefined, name: string): string | undefined =>
  element?.getAttribute(name)?.trim() || undefined;

/** The ids in the formula of a rule or the like. */
export const idsIn = (owner: Element): string[] =>
  [...(childOf(owner, "math")?.getElementsByTagNameNS("*", "ci") ?? [])].map((own) =>
    own.textContent!.trim(),
  );

export function flagOf(element: Element | undefined, name: string, fallback: boolean): boolean {
  const text = attributeOf(element, name);
  return text === undefined ? fallback : text === "true" || text === "1";
}

/** An element in words, as in: the event `lockdown`. */
export function labelOf(element: Element): string {
  const name = ["id", "variable", "symbol", "species", "name"]
    .map((attribute) => attributeOf(element, attribute))
    .find(Boolean);
  const kind = element.localName!.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return name ? `the ${kind} \`${name}\`` : `the ${kind}`;
}

/** A parsed file, which knows where its elements stand. No entity is ever fetched or expanded. */
export class XmlFile {
  readonly source: Source;
  readonly root: Element;

  constructor(name: string, content: string | Uint8Array) {
    if (content.length > MAX_XML_BYTES)
      fail(
        "limit",
        undefined,
        `${name} is past the limit of 20 MB for SBML`,
        "Remove its annotations, or split the model.",
      );
    this.source = new Source(name, typeof content === "string" ? content : decode(content).text);
    const { text } = this.source;
    const entity = /<!DOCTYPE[^>]*<!ENTITY/i.exec(text.slice(0, MAX_PROLOG_LENGTH));
    if (entity)
      fail(
        "bad-sbml",
        this.source.span(entity.index),
        "the file declares entities, which SBML does not allow",
        "Write them out, and remove the DOCTYPE.",
      );
    let problem: string | undefined;
    try {
      const onError = (level: string, message: string): void => {
        if (level === "warning") return;
        problem ??= message.split("\n")[0];
        throw new Error(problem);
      };
      // Blanks before the declaration are a common slip, and do no harm.
      this.root = new DOMParser({ onError }).parseFromString(
        text.replace(/^\s*<\?xml[^>]*>/, (head) => head.replace(/\S/g, " ")),
        "text/xml",
      ).documentElement!;
    } catch (error) {
      fail(
        "bad-sbml",
        this.spanOf((error as { locator?: Node }).locator),
        `this is not well-formed XML: ${(problem ?? (error as Error).message).slice(0, 200)}`,
        "Download or save it again as plain SBML. Unpack an .omex or .zip archive first.",
      );
    }
  }

  spanOf(node: Pick<Node, "lineNumber" | "columnNumber"> | undefined): Span {
    const { text } = this.source;
    let start = 0;
    for (let line = 1; line < (node?.lineNumber ?? 1); line++)
      start = text.indexOf("\n", start) + 1;
    start += (node?.columnNumber || 1) - 1;
    const tag = /^<[\w:]{0,59}/.exec(text.slice(start))?.[0] ?? "";
    return this.source.span(start, start + tag.length);
  }

  invalid(element: Element, message: string): never {
    return fail("bad-sbml", this.spanOf(element), message);
  }

  refuse(element: Element, message: string): never {
    return fail("unsupported", this.spanOf(element), message);
  }
}
