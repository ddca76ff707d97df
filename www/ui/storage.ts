// Small preferences. Where storage is blocked, they last only as long as the page.

/** What is kept for a tab survives a reload, and no other tab sees it. */
type Scope = "site" | "tab";

const storage = (scope: Scope) => (scope === "tab" ? sessionStorage : localStorage);

export function recall(key: string, scope: Scope = "site"): string | undefined {
  try {
    return storage(scope).getItem(`epifield ${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Tells whether it was kept. */
export function remember(key: string, value: string | undefined, scope: Scope = "site"): boolean {
  try {
    if (value === undefined) storage(scope).removeItem(`epifield ${key}`);
    else storage(scope).setItem(`epifield ${key}`, value);
    return true;
  } catch {
    return false;
  }
}
