import type { App } from "../app/app";

export async function openLessons(_app: App): Promise<void> {}
