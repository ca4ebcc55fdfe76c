/** Keeps snapshots from one run to the next. Whatever goes wrong here costs time, and never changes a result. */

import { lstatSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { isWithin, joinPath, relativePath } from "../modules/paths.ts";
import { digestBytes, digestText } from "../project/incremental/digest.ts";
import { Snapshot } from "../project/incremental/snapshot.ts";
import type { Job } from "../project/plan.ts";
import { writeAtomically } from "./atomic-write.ts";
import { disk, readRegularFile } from "./disk.ts";
import type { Installation } from "./installation.ts";

export interface SnapshotStore {
  /** An empty one if there is none that can be trusted. */
  load(job: Job): Snapshot;
  save(job: Job, snapshot: Snapshot): void;
}

const CACHE_FOLDER = ".classwise_cache";

const MARKERS = {
  ".gitignore": "*\n",
  // Backup tools know this line.
  "CACHEDIR.TAG": "Signature: 8a477f597d28d172789f06886806bc55\n",
};
const NEWLINE = 10;
const LARGEST_FILE = 2 ** 29;
const HOUR = 3_600_000;
/** Snapshots for settings that are no longer used, and what a killed run left half written. */
const LIFETIMES = [
  [/^[\da-f]{16}\.results$/, 30 * 24 * HOUR],
  [/^[\da-f]{16}\.results\..*\.tmp$/, HOUR],
] as const;

/** Stands for the project's folder, so that a cache serves wherever the project is. JSON never holds it bare. */
const ROOT_MARK = "\x01";

const inJson = (text: string): string => JSON.stringify(text).slice(1, -1);

function withoutRoot(json: string, { provenance: { root } }: Job): string {
  const path = inJson(root);
  return json.replaceAll(`${path}/`, `${ROOT_MARK}/`).replaceAll(`"${path}"`, `"${ROOT_MARK}"`);
}

function withRoot(json: string, { provenance: { root } }: Job): string {
  return json.split(ROOT_MARK).join(inJson(root));
}

/** From this size on, native code repays the time that it takes to load. */
const WORTH_NATIVE_DIGEST = 2 ** 19;

function digestOfFile(body: readonly Uint8Array[]): string {
  const size = body.reduce((sum, { length }) => sum + length, 0);
  if (size < WORTH_NATIVE_DIGEST) return digestBytes(body.length === 1 ? body[0] : Buffer.concat(body));
  const { createHash }: typeof import("node:crypto") = createRequire(process.execPath)("node:crypto");
  return body.reduce((hash, stretch) => hash.update(stretch), createHash("sha256")).digest("hex");
}

const keyOf = (job: Job): string => digestText(withoutRoot(JSON.stringify(job.config), job));

/** A project's scripts may ask for other versions than its own, and are then jobs of their own. */
const slotOf = (job: Job): string => `${job.config.target.minor} ${job.provenance.root}`;

export function diskStore(cwd: string, { build }: Installation): SnapshotStore | null {
  return build === undefined ? null : new DiskStore(cwd, build);
}

/** A file is three parts: a line that says who made it and holds the digest of the rest, the results, and the details. */
class DiskStore implements SnapshotStore {
  constructor(
    private readonly cwd: string,
    private readonly build: string,
  ) {}

  load(job: Job): Snapshot {
    try {
      const bytes = readRegularFile(this.fileOf(job), LARGEST_FILE);
      const resultsStart = bytes.indexOf(NEWLINE) + 1;
      const body = bytes.subarray(resultsStart);
      if (bytes.toString("latin1", 0, resultsStart) !== this.header(job, [body])) return new Snapshot();
      const resultsEnd = body.indexOf(NEWLINE);
      return Snapshot.parse(withRoot(body.toString("utf8", 0, resultsEnd), job), body.subarray(resultsEnd + 1));
    } catch {
      return new Snapshot();
    }
  }

  save(job: Job, snapshot: Snapshot): void {
    if (!snapshot.isModified || snapshot.isTorn) return;
    const folder = this.folderOf(job);
    try {
      if (!prepare(folder)) return;
      const { results, details } = snapshot.serialise();
      const body = [Buffer.from(`${withoutRoot(results, job)}\n`), details];
      const content = [Buffer.from(this.header(job, body)), ...body];
      // The digest exposes a file that a power cut spoilt, so there is no need to wait for the disk.
      writeAtomically(this.fileOf(job), content, { flush: false });
      removeExpired(folder);
    } catch {
      // The next run only has more to do.
    }
  }

  private header(job: Job, body: readonly Uint8Array[]): string {
    return `classwise ${this.build} ${process.version} ${keyOf(job)} ${digestOfFile(body)}\n`;
  }

  /** Projects that are checked from above them share a folder, and may have the same settings. */
  private fileOf(job: Job): string {
    const folder = this.folderOf(job);
    return joinPath(folder, `${digestText(keyOf(job) + relativePath(folder, job.provenance.root))}.results`);
  }

  /** Checking a project from outside leaves nothing in it. */
  private folderOf({ provenance: { root } }: Job): string {
    return joinPath(isWithin(root, this.cwd) ? root : this.cwd, CACHE_FOLDER);
  }
}

/** Returns whether the folder may be written to. A link that came with the project could lead anywhere. */
function prepare(folder: string): boolean {
  if (disk.kind(folder) === undefined) mkdirSync(folder, { recursive: true });
  if (!lstatSync(folder).isDirectory()) return false;
  for (const [name, text] of Object.entries(MARKERS)) {
    const path = joinPath(folder, name);
    if (disk.kind(path) === undefined) writeAtomically(path, text, { flush: false });
  }
  return true;
}

function removeExpired(folder: string): void {
  for (const name of readdirSync(folder)) {
    const lifetime = LIFETIMES.find(([pattern]) => pattern.test(name))?.[1];
    const path = joinPath(folder, name);
    if (lifetime !== undefined && Date.now() - lstatSync(path).mtimeMs > lifetime) rmSync(path, { force: true });
  }
}

/** For a process that checks many times. It keeps the snapshots of the last round, over another store or none. */
export class MemoryStore implements SnapshotStore {
  private readonly kept = new Map<string, { readonly key: string; readonly snapshot: Snapshot }>();

  constructor(private readonly below: SnapshotStore | null) {}

  get snapshots(): Snapshot[] {
    return Array.from(this.kept.values(), ({ snapshot }) => snapshot);
  }

  load(job: Job): Snapshot {
    const last = this.kept.get(slotOf(job));
    // A round that does not get as far as saving leaves it half revised.
    this.kept.delete(slotOf(job));
    if (last?.key === keyOf(job) && !last.snapshot.isTorn) return last.snapshot;
    return this.below?.load(job) ?? new Snapshot();
  }

  save(job: Job, snapshot: Snapshot): void {
    this.below?.save(job, snapshot);
    snapshot.isModified = false;
    this.kept.set(slotOf(job), { key: keyOf(job), snapshot });
  }
}
