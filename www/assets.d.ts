declare module "*sheet.css" {
  const text: string;
  export default text;
}

/** `worker/engine.ts`, bundled. */
declare const WORKER_SOURCE: string;
