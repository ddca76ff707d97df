import type { App } from "../app/app";

export async function openExport(_app: App): Promise<void> {}
