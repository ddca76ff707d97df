import { expect, test } from "vitest";
import { isLocal } from "../../www/ui/reach";

test("an address is local if it names a file or this computer", () => {
  const local = [
    "file:///C:/talk/",
    "http://localhost:8080/",
    "http://a.localhost/",
    "http://127.0.0.1/",
    "http://[::1]:80/",
  ];
  const shared = [
    "https://example.org/localhost/",
    "https://localhost.example.org/",
    "https://127.example.org/",
  ];
  expect([...local, ...shared].filter(isLocal)).toEqual(local);
});
