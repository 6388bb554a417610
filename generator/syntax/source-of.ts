import { Source } from "../diagnostics/source.js";
import { decode } from "./decode.js";
import { MAX_SPEC_BYTES, refuseLargeSpec } from "./parse.js";

/** A spec or claims file, as text or as bytes in any usual encoding. */
export function sourceOf(name: string, content: string | Uint8Array): Source {
  if (content.length > MAX_SPEC_BYTES) refuseLargeSpec(name);
  return new Source(name, typeof content === "string" ? content : decode(content).text);
}
