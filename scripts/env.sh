# Sourced by the other scripts: where the cached tools live, and how to reach the wasm compiler.
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
CACHE=${EPIFIELD_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/epifield}
WASM=wasm32-unknown-unknown
BARE_METAL=thumbv7em-none-eabihf
PATH=$ROOT/node_modules/.bin:$CACHE/bin:$CACHE/venv/bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

have() { command -v "$1" >/dev/null 2>&1; }

has_target() { have rustc && [ -d "$(rustc --print target-libdir --target "$1" 2>/dev/null)" ]; }

# Debian's compiler ships the standard library's source, so it can build targets that rustup can't fetch.
has_debian_rust() { [ -x /usr/bin/rustc ] && [ -d /usr/lib/rustlib/src/rust/library ] && have wasm-ld-22; }

built_sysroot() { echo "$CACHE/sysroot-$(/usr/bin/rustc --version | cut -d' ' -f2)"; }

# Debian's tools go first on PATH through links of their own, so that nothing else in /usr/bin does.
use_debian_rust() {
  mkdir -p "$CACHE/debian-rust"
  for tool in cargo rustc cargo-clippy clippy-driver; do
    [ -L "$CACHE/debian-rust/$tool" ] || ln -s "/usr/bin/$tool" "$CACHE/debian-rust/$tool"
  done
  export PATH=$CACHE/debian-rust:$PATH RUSTC=/usr/bin/rustc
}
