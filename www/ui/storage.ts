// Small preferences. Where storage is blocked, they last only as long as the page.

export function recall(key: string): string | undefined {
  try {
    return localStorage.getItem(`epifield ${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Tells whether it was kept. */
export function remember(key: string, value: string | undefined): boolean {
  try {
    if (value === undefined) localStorage.removeItem(`epifield ${key}`);
    else localStorage.setItem(`epifield ${key}`, value);
    return true;
  } catch {
    return false;
  }
}
