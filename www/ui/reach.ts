import { html, nothing } from "lit";

/** Whether an address means something only on the computer that made it. */
export function isLocal(address: string): boolean {
  const { protocol, hostname } = new URL(address);
  return (
    !/^https?:$/.test(protocol) || /^((.+\.)?localhost\.?|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])$/.test(hostname)
  );
}

/** What to know before `address`, or its QR code, goes to another device. */
export function reachNote(address: string): unknown {
  if (isLocal(address))
    return html`<p class="reach" role="note"><b>This won’t work on other devices:</b> the address is on this computer only. Send the page itself, with <b>Export</b> and <b>Save as one file</b>, or put Epifield on a web host and share from there.</p>`;
  return location.protocol === "file:"
    ? html`<p class="reach" role="note">This opens the scene at ${new URL(address).host}, not in this file, so it needs a network.</p>`
    : nothing;
}
