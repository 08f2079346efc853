PYTHON = target/venv/bin/python
# The unit tests that `make quick` leaves out.
SLOW = search:: estimate:: mutation:: fuzzed tests::floats:: tests::work:: containment:: \
	frozen_certificates only_equal_formulas written_with_logarithms splitting_alone just_past
QUICK_RECORDS = $(patsubst %,records/%.json,sierpinski-hausdorff koch-hausdorff dust-hausdorff \
	cube-hausdorff sierpinski-centred)
RELEASE = target/release/packcert
# Without the flags of .cargo/config.toml, x86-64 builds without inari.
PORTABLE = RUSTFLAGS= cargo --config 'build.target-dir="target/portable"'

.PHONY: demo quick test test-mutants test-catalogue test-records test-portable test-python test-install wheel
.PHONY: bench-python lint formal catalogue verify-records bench release m4 flint coq

demo: release
	$(RELEASE) certify gasket:r=0.42 --digits 10 -o gasket.json
	$(RELEASE) verify gasket.json

# The loop for a developer: the rules and the readers, built without optimisation.
quick: m4
	cargo test --locked --lib --config profile.dev.package.packcert.opt-level=0 \
		-- $(SLOW:%=--skip %)

# The Rust tests write a sample of their mutants out for the second checker.
test: m4 flint
	rm -rf target/mutants
	PACKCERT_MUTANTS=target/mutants cargo test --locked
	$(PYTHON) -m unittest discover --start-directory checker
	$(PYTHON) scripts/catalogue.py target/debug/packcert --check
	$(PYTHON) scripts/gallery.py target/debug/packcert --check
	$(PYTHON) scripts/second_opinion.py mutants target/debug/packcert target/mutants

# All the mutants, for both checkers. The tests of sets and chords write the true ones.
test-mutants: m4 flint
	rm -rf target/mutants
	cargo build --locked
	PACKCERT_MUTANTS=target/mutants cargo test --locked --lib -- --include-ignored --nocapture \
		no_false_mutant_is_accepted check::tests::sets check::tests::chords
	$(PYTHON) scripts/second_opinion.py mutants target/debug/packcert target/mutants

# The second checker on the catalogue.
test-catalogue: flint
	$(PYTHON) scripts/second_opinion.py catalogue

# Both checkers on the records that take seconds. `verify-records` has the rest too.
test-records: m4 flint
	cargo build --locked
	target/debug/packcert verify $(QUICK_RECORDS) >/dev/null
	$(PYTHON) scripts/second_opinion.py records $(QUICK_RECORDS)

# Each build verifies what the other one makes. The portable one also goes without PDF and PNG.
test-portable: m4
	cargo build --locked
	$(PORTABLE) build --locked --no-default-features
	target/portable/debug/packcert --version
	target/portable/debug/packcert verify certificates tests/frozen >/dev/null
	target/portable/debug/packcert certify gasket:r=0.42 -o target/portable/gasket.json
	target/portable/debug/packcert certify koch --digits 6 -o target/portable/koch.json
	target/debug/packcert verify target/portable/gasket.json target/portable/koch.json

# It builds beside the portable release build. The old wheel goes, so that there is only one.
wheel: m4
	scripts/setup.sh python 'maturin>=1.9,<2'
	rm -rf target/wheels
	cd python && RUSTFLAGS= ../target/venv/bin/maturin build --release \
		--interpreter ../$(PYTHON) --target-dir ../target/portable --out ../target/wheels

test-python: wheel
	scripts/try-wheel.sh test

bench-python: wheel release
	scripts/try-wheel.sh bench $(CURDIR)/$(RELEASE)

test-install: m4
	scripts/try-install.sh

lint: m4 flint
	scripts/setup.sh python 'ruff>=0.14,<1' 'mypy>=1.18,<3'
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	cargo fmt --check --manifest-path python/Cargo.toml
	PYO3_NO_PYTHON=1 cargo clippy --locked --manifest-path python/Cargo.toml --target-dir target -- -D warnings
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	$(PYTHON) -m mypy checker scripts python/packcert benches

formal: m4 coq
	cd formal && coq_makefile -f _CoqProject -o CoqMakefile && $(MAKE) -f CoqMakefile
	cargo build --locked
	python3 scripts/formal.py target/debug/packcert

catalogue: release
	python3 scripts/catalogue.py $(RELEASE)

.PHONY: gallery gallery-search
# The gallery's page and the README's table, from the certificates that are there.
gallery: release
	python3 scripts/gallery.py $(RELEASE)

# The same, after new pictures and a short search for each bound of gallery/certificates.
gallery-search: release
	python3 scripts/gallery_search.py $(RELEASE)
	python3 scripts/gallery.py $(RELEASE)

verify-records: release flint
	$(RELEASE) verify records --work-limit 1000000000000
	$(PYTHON) scripts/second_opinion.py records

# With BASE=COMMIT, each row is also timed in a build of that commit.
bench: m4 $(BASE:%=target/base-%/packcert)
	PACKCERT_BASE=$(BASE:%=$(CURDIR)/target/base-%/packcert) cargo bench --locked --bench table -- '$(ROWS)'

target/base-%/packcert: | m4
	mkdir -p $(@D)
	git archive $* | tar -x -C $(@D)
	cd $(@D) && cargo build --locked --release && cp target/release/packcert .

release: m4
	cargo build --locked --release

m4:
	@scripts/setup.sh m4

coq:
	@scripts/setup.sh coq

flint:
	@scripts/setup.sh python 'python-flint>=0.9,<0.10' 'numpy>=2,<3'
