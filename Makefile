# Every target installs what it lacks, and says so first. SUDO= keeps sudo out of it.
SCANOUT := node cli/scanout.js
VITEST := npx vitest run
NEED := sh .ci/need
SYSTEMS := $(notdir $(wildcard gen/rtl/*))
SIMULATORS := c++ verilator iverilog yosys ffmpeg

.PHONY: demo test test-long gen lint formal fuzz bench

# Needs Node alone. With Verilator on PATH, cosim runs the generated Verilog.
demo: node_modules
	$(SCANOUT) gen examples/overlay.json -o out/demo/rtl
	$(SCANOUT) cosim examples/overlay.json -o out/demo

# SHARD=1/3 runs a third of the files.
test: node_modules
	@$(NEED) $(SIMULATORS) z3 python3
	$(VITEST) --project quick $(if $(SHARD),--shard $(SHARD))

# The slow checks, and those that read reference data from ../shared/data.
test-long: node_modules
	@$(NEED) $(SIMULATORS) z3 python3 nextpnr-ice40 icepack edid-decode cvt vcd2fst chromium
	$(VITEST) --project long $(if $(SHARD),--shard $(SHARD))

gen: node_modules
	@for system in $(SYSTEMS); do $(SCANOUT) gen $$system -o gen/rtl/$$system || exit; done

lint: node_modules
	npx tsc
	npx eslint .
	npx prettier --check --log-level warn .

formal: node_modules
	@$(NEED) yosys z3
	$(VITEST) test/formal

fuzz: node_modules
	@$(NEED) c++ verilator iverilog
	npx tsx test/fuzz/run.ts $(FUZZ)

# BENCH="blocks engines" runs only those.
BENCH := $(basename $(basename $(notdir $(wildcard test/bench/*.bench.ts))))
bench: node_modules
	@$(NEED) c++ verilator yosys nextpnr-ice40 icepack
	@for name in $(BENCH); do npx tsx test/bench/$$name.bench.ts || exit; done

node_modules: package.json package-lock.json
	@echo "Installing the npm packages."
	npm ci --no-audit --no-fund
	@touch $@
