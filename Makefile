SHELL := bash
WASM := scripts/with-wasm
export PATH := $(CURDIR)/node_modules/.bin:$(PATH):$(HOME)/.cargo/bin

.PHONY: serve dist cli types

serve: web-tools
	$(WASM) trunk serve

dist: web-tools
	$(WASM) trunk build

web-tools:
	@scripts/setup rust node wasm
	@mkdir -p www/generated

cli:
	@scripts/setup rust
	cargo build --release --locked -p epifield

types:
	rm -rf www/generated/types
	cargo run --quiet --locked -p epifield-session --features typescript --example typescript www/generated/types
