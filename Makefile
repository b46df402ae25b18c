# make run     solves the induction machine on this machine's cores
# make test    runs the tests; with SYSTEMS=1, as root, the slow ones and those on SLURM and Docker too
# make wheel   builds the Python package into target/dist; make test-python installs and tests it
# make bench   measures speed and memory beside GetDP
# make lint    checks formatting, lints, types and the library's documentation

BUILD_PACKAGES := build-essential libopenmpi-dev openmpi-bin libhdf5-dev libclang-dev pkg-config
TEST_PACKAGES := gmsh chromium python3-venv procps
# A SLURM or a Docker that is there already, from whatever package, is not installed over.
SYSTEM_PACKAGES := debootstrap munge \
	$(if $(shell command -v sbatch),,slurmctld slurmd slurm-client) \
	$(if $(shell command -v docker),,docker.io docker-compose)
BENCH_PACKAGES := gmsh getdp python3 time

TARGET := $(or $(CARGO_TARGET_DIR),target)
PARAPULSE := $(TARGET)/release/parapulse
VENV := $(TARGET)/venv
JOB ?= jobs/induction_machine.toml
# Open MPI has a slot for each core, and not for each hardware thread.
CORES = $(shell lscpu --parse=core,socket 2>/dev/null | grep '^[0-9]' | sort -u | grep -c .)
RANKS ?= $(or $(filter-out 0,$(CORES)),$(shell sysctl -n hw.physicalcpu 2>/dev/null),1)

# Open MPI otherwise refuses root, and more ranks than cores. Version 5 reads the last line.
export OMPI_ALLOW_RUN_AS_ROOT := 1
export OMPI_ALLOW_RUN_AS_ROOT_CONFIRM := 1
export OMPI_MCA_rmaps_base_oversubscribe := 1
export PRTE_MCA_rmaps_default_mapping_policy := :oversubscribe

ifeq ($(SYSTEMS),1)
TEST_PACKAGES += $(SYSTEM_PACKAGES)
TEST_FLAGS := --include-ignored --skip two_hundred_designs
export PARAPULSE_TEST_SLURM := 1
export PARAPULSE_TEST_DOCKER := 1
endif

# Scripts are known by their first line, since many have no extension.
scripts_for = $(shell git grep -nIE '^.!.*[/ ]($(1))$$' | awk -F: '$$2 == 1 { print $$1 }')
SHELL_SCRIPTS = $(sort $(shell git ls-files '*.sh') $(call scripts_for,sh|bash))
PYTHON_FILES = $(sort $(shell git ls-files '*.py' '*.pyi') $(call scripts_for,python3?))

.PHONY: run build test wheel test-python bench lint

# The job has 6 subintervals, so further ranks would wait.
run: build
	mpirun -n $$(( $(RANKS) < 6 ? $(RANKS) : 6 )) $(PARAPULSE) run $(JOB)

build:
	@scripts/install-packages $(BUILD_PACKAGES)
	cargo build --release --locked

test: $(VENV)/installed
	@scripts/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)
	PARAPULSE_TEST_PYTHON=$(abspath $(VENV))/bin/python cargo test --release --locked -- $(TEST_FLAGS)

# The build finds CMake on the PATH. pip's own builds leave their wheels in target/wheels.
wheel: $(VENV)/installed
	@scripts/install-packages build-essential
	rm -rf $(TARGET)/dist
	PATH="$(abspath $(VENV))/bin:$$PATH" maturin build --release --out $(TARGET)/dist

# It compares the package with the command that `make test` builds. Debian's Gmsh brings the
# libraries that the extra's loads.
test-python: $(VENV)/installed
	@scripts/install-packages $(BUILD_PACKAGES) gmsh
	cargo test --release --locked --no-run --test systems
	$(VENV)/bin/pip install --quiet '.[mesh]'
	PARAPULSE_TEST_NATIVE=$(abspath $(PARAPULSE)) $(VENV)/bin/python -m unittest discover -v -s python/tests

$(VENV)/installed: tests/requirements.txt
	@scripts/install-packages python3-venv
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --requirement $<
	touch $@

bench: build wheel
	@scripts/install-packages $(BENCH_PACKAGES)
	python3 benches/bench.py $(PARAPULSE)
	for ranks in 1 2; do \
		cargo bench --locked --bench messages --config "target.'cfg(unix)'.runner = 'mpirun -n $$ranks'"; \
	done

lint: $(VENV)/installed
	@scripts/install-packages $(BUILD_PACKAGES) shellcheck
	cargo fmt --all --check
	cargo clippy --release --all-targets --locked -- -D warnings
	cargo clippy --release --all-targets --locked --workspace --no-default-features -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --release --no-deps --lib --locked
	shellcheck $(SHELL_SCRIPTS)
	$(VENV)/bin/ruff check --no-cache $(PYTHON_FILES)
	$(VENV)/bin/ruff format --no-cache --check $(PYTHON_FILES)
	$(VENV)/bin/mypy --strict --scripts-are-modules --cache-dir $(TARGET)/mypy $(PYTHON_FILES)
