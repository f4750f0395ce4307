# With Go alone, `go test ./...` and `go run ./cmd/shadowplan` need none of this.
SHELL := bash
.SHELLFLAGS := -eo pipefail -c
.DELETE_ON_ERROR:
.PHONY: build test distro-test neon-test demo lint bench soak race-node dist install-test clean

B := $(CURDIR)/.build
GOLANGCI := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
SOURCES := go.mod go.sum CMakeLists.txt package.xml scripts/build-node.sh scripts/check-go.sh \
	$(shell find cmake cmd examples inspection internal launch msgs node params planner roadmap roads robot scene search shadows tracking \
		-type f ! -name '*_test.go' ! -path '*/testdata/*' ! -name '*.pyc')
ROS_SOURCES := scripts/setup-ros.sh scripts/ros-from-wheels.sh scripts/build-standins.sh scripts/requirements-wheels.txt $(shell find scripts/standins -type f)
# All that runs here keeps its DDS traffic on this machine, and its logs in .build.
ROS := . $(B)/setup.sh && export ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST ROS_LOG_DIR=$(B)/log/ros
# The copy of the module that has the generated bindings.
STAGED := . $(B)/setup.sh && . $(B)/build/shadow_planner/go/env.sh && cd $(B)/build/shadow_planner/go/src

build: $(B)/setup.sh $(B)/simulator

$(B)/simulator: demo/server/main.go $(SOURCES)
	go build -buildvcs=false -o $@ ./demo/server

$(B)/ros.sh: $(ROS_SOURCES) scripts/requirements-jazzy.txt
	bash scripts/setup-ros.sh $(B) jazzy

$(B)/kilted/ros.sh: $(ROS_SOURCES) scripts/requirements-kilted.txt
	bash scripts/setup-ros.sh $(B)/kilted kilted

$(B)/setup.sh: $(B)/ros.sh $(SOURCES)
	. $(B)/ros.sh && colcon --log-base $(B)/log build --paths . --build-base $(B)/build --install-base $(B)/install --cmake-args -Wno-dev
	{ cat $(B)/ros.sh; printf 'COLCON_CURRENT_PREFIX=%q\n. "$$COLCON_CURRENT_PREFIX/local_setup.sh"\nunset COLCON_CURRENT_PREFIX\n' $(B)/install; } >$@

test: build race-node
	go test ./...
	go test -race ./node/...
	go test -race ./internal/parallel ./planner ./search -run 'Partner|For|Overlap|Threads'
	$(ROS) && python3 -m pytest

# Run this with no ROS 2 sourced. Humble and Lyrical have no wheels, so their Nav2's fields go on those of the nearest that has.
distro-test: build $(B)/kilted/ros.sh
	. $(B)/ros.sh && bash scripts/distro-test.sh humble $(B)/distros/humble
	. $(B)/kilted/ros.sh && bash scripts/distro-test.sh kilted $(B)/distros/kilted
	. $(B)/kilted/ros.sh && bash scripts/distro-test.sh lyrical $(B)/distros/lyrical

neon-test:
	GOARCH=arm64 go test -exec qemu-aarch64 ./internal/batch ./search/internal/tuned -run Agree

# The soak runs on this build of the node, which stops at the first data race.
race-node: build
	$(STAGED) && go build -buildvcs=false -race -tags ros -o $(B)/planner_node_race ./cmd/planner_node

demo: build
	$(ROS) && python3 -m demo --out $(B)/demo

soak: build race-node
	$(ROS) && SOAK_SECONDS=1200 python3 -m pytest -s tests/test_soak.py

bench: build
	go test -p 1 -run '^$$' -bench . -benchtime 3x -timeout 60m ./...
	$(ROS) && python3 -m tests.speed && python3 -m tests.latency

$(B)/lint/done: scripts/requirements-lint.txt
	python3 -m venv $(B)/lint
	$(B)/lint/bin/pip install --quiet --disable-pip-version-check -r $<
	GOBIN=$(B)/lint/bin go install $(GOLANGCI)
	touch $@

lint: build $(B)/lint/done
	unformatted=$$(git ls-files -co --exclude-standard '*.go' | xargs gofmt -l) && [ -z "$$unformatted" ] || { echo "gofmt: $$unformatted"; exit 1; }
	go build ./... && GOARCH=arm64 go vet ./internal/batch ./search/...
	$(B)/lint/bin/golangci-lint run
	$(STAGED) && $(B)/lint/bin/golangci-lint run --config $(CURDIR)/.golangci.yml --build-tags ros ./node/... ./cmd/planner_node ./cmd/tracker_node ./cmd/controller_node
	$(B)/lint/bin/ruff check && $(B)/lint/bin/ruff format --check
	$(B)/lint/bin/mypy --python-executable $(B)/venv/bin/python3

dist: build
	. $(B)/ros.sh && bash scripts/dist.sh

install-test: dist
	. $(B)/ros.sh && bash scripts/install-test.sh

clean:
	rm -rf $(B) dist
