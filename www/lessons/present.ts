import type { App } from "../app/app";

export async function present(_app: App): Promise<void> {}
