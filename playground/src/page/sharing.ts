/** A program in the fragment of a URL, which a browser sends to no server: its JSON, gzipped, in base64url. */

import { nameProblem, type Program, PYTHON_VERSIONS, type SourceFile } from "../program.ts";

/** A short link can inflate to a great deal. */
const LARGEST_PROGRAM = 2_000_000;
/** Browsers drop a URL of more than 2 MiB. */
const LONGEST_FRAGMENT = 2_000_000;
/** A link without it is deflated, and has no checksum. No base64url has a dot. */
const GZIP_MARK = "z.";
const DRAFT_KEY = "draft";

/** Nothing if it is too large for a link. */
export async function toFragment(program: Program): Promise<string | undefined> {
  const json = new Blob([JSON.stringify(program)]);
  if (json.size > LARGEST_PROGRAM) return undefined;
  const deflated = json.stream().pipeThrough(new CompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  if (base64.length > LONGEST_FRAGMENT) return undefined;
  return GZIP_MARK + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Nothing if it is cut short, damaged, too large, or no program. */
export async function fromFragment(fragment: string): Promise<Program | undefined> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > LARGEST_PROGRAM) output.error();
      else output.enqueue(chunk);
    },
  });
  try {
    const isGzip = fragment.startsWith(GZIP_MARK);
    const bytes = Uint8Array.from(
      atob(
        fragment
          .slice(isGzip ? GZIP_MARK.length : 0)
          .replaceAll("-", "+")
          .replaceAll("_", "/"),
      ),
      (one) => one.charCodeAt(0),
    );
    const inflated = new Blob([bytes])
      .stream()
      .pipeThrough(new DecompressionStream(isGzip ? "gzip" : "deflate-raw"))
      .pipeThrough(limit);
    return validProgram(await new Response(inflated).json());
  } catch {
    return undefined;
  }
}

/** What the URL does not hold yet, or cannot hold, for this tab alone. False if the browser will not store it. */
export function keepDraft(program: Program): boolean {
  try {
    sessionStorage.setItem(DRAFT_KEY, JSON.stringify({ ...program, fragment: location.hash }));
    return true;
  } catch {
    return false;
  }
}

/** Only if the URL is still the one under which it was typed. */
export function keptDraft(): Program | undefined {
  try {
    const draft = JSON.parse(sessionStorage.getItem(DRAFT_KEY) ?? "{}");
    return draft.fragment === location.hash ? validProgram(draft) : undefined;
  } catch {
    return undefined;
  }
}

function validProgram({ files: listed, pythonVersion, shown, line }: Record<string, unknown>): Program | undefined {
  const files: SourceFile[] = [];
  for (const { name, text } of Array.isArray(listed) ? listed : []) {
    if (typeof name !== "string" || typeof text !== "string" || nameProblem(name, files)) return undefined;
    // The editor and the checker would count these differently.
    files.push({ name, text: text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n") });
  }
  if (files.length === 0) return undefined;
  return {
    files,
    pythonVersion: PYTHON_VERSIONS.find((version) => version === pythonVersion) ?? PYTHON_VERSIONS[0],
    shown: (files.find(({ name }) => name === shown) ?? files[0]).name,
    line: typeof line === "number" && Number.isInteger(line) ? line : 1,
  };
}
