// Every element on a page shares one compiled module and a few workers.
import { type Remote, transferHandlers, wrap } from "comlink";
import type { Engine } from "./engine";
import { keepErrorDetails } from "./errors";

const MOST_WORKERS = Math.min(3, Math.max(1, (navigator.hardwareConcurrency ?? 2) - 1));
/** An unused worker stays this long, so that moving an element doesn't restart it. */
const LINGER_MILLISECONDS = 2000;
/** The smallest module with a SIMD instruction. */
const SIMD_PROBE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 10, 1, 8, 0, 65, 0, 253, 15, 253, 98, 11];

keepErrorDetails(transferHandlers);

/** A share of a worker. */
export interface Lease {
  /** A number for the holder's simulator. */
  id: number;
  engine: Promise<Remote<Engine>>;
  release(): void;
  /** Ends a worker that has crashed, so that the next lease gets a new one. */
  discard(): void;
}

interface Seat {
  job: string;
  engine: Promise<Remote<Engine>>;
  holders: number;
  end(): void;
}

let source: URL | Uint8Array<ArrayBuffer> | undefined;
let compiled: Promise<WebAssembly.Module> | undefined;
let script: string | undefined;
let nextId = 1;
const seats = new Set<Seat>();

/** Says where the wasm is. The entry module does this, since only it knows its own address. */
export function provideSolver(where: URL | Uint8Array<ArrayBuffer>): void {
  source = where;
}

async function compile(): Promise<WebAssembly.Module> {
  const supported = typeof WebAssembly === "object" && WebAssembly.validate(new Uint8Array(SIMD_PROBE));
  if (!supported || typeof OffscreenCanvas === "undefined") {
    throw new Error("This browser is too old for Epifield, which needs WebAssembly with SIMD. Please update it.");
  }
  if (!(source instanceof URL)) return WebAssembly.compile(source ?? new Uint8Array());
  const response = await fetch(source).catch(() => undefined);
  if (!response?.ok) throw new Error("The solver could not be downloaded. Check the connection, then reload.");
  const streams = response.headers.get("content-type") === "application/wasm";
  return streams ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

function open(job: string): Seat {
  script ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  compiled ??= compile();
  const worker = new Worker(script, { name: `epifield ${job}` });
  const blocked = new Promise<never>((_, reject) => {
    worker.onerror = () => reject(new Error("The solver's worker could not start. The page's Content-Security-Policy must allow `worker-src blob:`."));
  });
  const started = compiled.then(async (module) => {
    const engine = wrap<Engine>(worker);
    await engine.start(module);
    return engine;
  });
  const seat: Seat = {
    job,
    holders: 0,
    engine: Promise.race([started, blocked]),
    end() {
      seats.delete(seat);
      worker.terminate();
    },
  };
  seat.engine.catch(() => {
    compiled = undefined;
    seat.end();
  });
  seats.add(seat);
  return seat;
}

/** Live runs spread over the pool. Any other job has a worker to itself, so that it never stalls them. */
export function lease(job = "live"): Lease {
  const fitting = [...seats].filter((seat) => seat.job === job).sort((a, b) => a.holders - b.holders);
  const full = fitting.length >= (job === "live" ? MOST_WORKERS : 1);
  const seat = fitting[0] && (full || fitting[0].holders === 0) ? fitting[0] : open(job);
  const id = nextId++;
  seat.holders++;
  return {
    id,
    engine: seat.engine,
    discard: seat.end,
    release() {
      seat.holders--;
      seat.engine.then((engine) => engine.free(id)).catch(() => {});
      setTimeout(() => seat.holders === 0 && seat.end(), LINGER_MILLISECONDS);
    },
  };
}

/** Does one piece of work on a worker. */
export async function borrow<T>(job: string, work: (engine: Remote<Engine>, id: number) => Promise<T>): Promise<T> {
  const held = lease(job);
  try {
    return await work(await held.engine, held.id);
  } finally {
    held.release();
  }
}
