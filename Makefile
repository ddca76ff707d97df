SHELL := bash
.SHELLFLAGS := -euo pipefail -c
# Each runs a command with the cached tools on PATH; the second also with a compiler for WebAssembly.
TOOLS := scripts/with-tools
WASM := scripts/with-wasm
PYTHON_SOURCE := scripts/countries*.py tests/places/read_vtk.py bench/peers/*.py

.PHONY: serve dist cli test lint test-rust test-unit test-browser test-install soak paths fuzz fuzz-link bench verification
.PHONY: countries screenshots types schema rust web-tools
.NOTPARALLEL:

serve: web-tools
	$(WASM) trunk serve

dist: web-tools
	$(WASM) trunk build

cli: rust
	$(TOOLS) cargo build --release --locked -p epifield

test: test-rust lint test-unit test-browser

test-rust: rust
	@scripts/setup python parallel
	$(TOOLS) cargo test --locked
	$(TOOLS) python tests/places/read_vtk.py target/debug/epifield
	scripts/check-schemas

lint: dist types
	@scripts/setup lint python
	$(TOOLS) cargo fmt --check
	$(TOOLS) cargo fmt --check --manifest-path fuzz/Cargo.toml
	$(TOOLS) cargo clippy --quiet --locked --workspace --all-targets --all-features -- -D warnings
	$(WASM) cargo clippy --quiet --locked --target wasm32-unknown-unknown -p 'epifield-wasm*' -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(TOOLS) cargo doc --quiet --locked --no-deps --lib --workspace --all-features
	scripts/check-no-std
	$(TOOLS) biome ci --error-on-warnings
	$(TOOLS) tsc
	$(TOOLS) ruff check .
	$(TOOLS) ruff format --check .
	$(TOOLS) mypy $(PYTHON_SOURCE)

test-unit: dist
	$(TOOLS) vitest run

# The command is built as test-rust builds it, since another choice of packages compiles much of it again.
test-browser: dist
	@scripts/setup browser firefox webkit
	$(TOOLS) cargo test --quiet --locked --no-run
	$(TOOLS) playwright test

soak: dist
	@scripts/setup browser
	SOAK_MINUTES=10 $(TOOLS) playwright test soak.spec

paths: dist
	@scripts/setup browser
	PATHS=40 $(TOOLS) playwright test paths.spec

fuzz-link: web-tools
	FUZZ_MINUTES=10 $(TOOLS) vitest run link.test

bench: dist cli
	@scripts/setup browser peers
	$(TOOLS) cargo run --quiet --release --locked -p epifield-costs
	$(TOOLS) playwright test --config bench/playwright.config.ts

verification: rust
	$(TOOLS) cargo run --quiet --locked -p epifield-verification > docs/verification.md

fuzz: rust
	@scripts/setup fuzz
	scripts/fuzz

test-install: rust
	scripts/check-install

schema: rust
	$(TOOLS) cargo run --quiet --locked -p epifield -- schema > scenario.schema.json

countries: rust
	$(TOOLS) cargo test --locked -p epifield-scenario --test countries --test country -- --ignored --nocapture

screenshots: dist
	@scripts/setup browser
	$(TOOLS) node scripts/screenshots.mjs

# The page's types are generated from the Rust ones.
types: rust
	rm -rf www/generated/types www/generated/analysis
	$(TOOLS) cargo build --quiet --locked -p epifield-session -p epifield-analysis --features typescript --examples
	target/debug/examples/typescript www/generated/types
	target/debug/examples/analysis_types www/generated/analysis
	for folder in www/generated/{types,analysis}; do \
	  (cd $$folder; names=(*.ts); printf 'export type * from "./%s";\n' "$${names[@]%.ts}" > index.ts); \
	done

rust:
	@scripts/setup rust

web-tools: rust
	@scripts/setup node wasm
	@mkdir -p www/generated
