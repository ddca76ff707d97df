import type { App } from "../app/app";

export async function openShare(_app: App): Promise<void> {}
