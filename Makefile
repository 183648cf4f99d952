# Tools are built from the modules under hack/tools, and cached outside the checkout.
export HOPLAB_CACHE ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/hoplab
export CGO_ENABLED = 0

.PHONY: test race fuzz vet cross lint generate verify promises bench profile programs image kind e2e

test:
	go test ./...

# The packages that start goroutines. The core has none.
# test/local runs a copy of its own program as hoplab, so the detector also covers the local engine.
CONCURRENT = . ./cni-plugin/installer ./controllers/... ./test/local \
	$(addprefix ./internal/,cli engine/checks engine/cluster/... engine/experiment input/manifest input/resolve present/capture present/record sweep/...)

race:
	CGO_ENABLED=1 go test -race $(CONCURRENT)

FUZZTIME ?= 2m

fuzz:
	hack/fuzz $(FUZZTIME) $(FUZZ)

vet:
	go vet -pgo=off -tags e2e,flux ./...
	for role in sidecar medium operator; do go vet -pgo=off -tags hoplab_$$role ./cmd/hoplab || exit; done
	go vet -C examples/gossip ./...

# The command line is for every desktop. Nothing runs these builds, so they skip optimisation to save time.
cross:
	for target in darwin/arm64 windows/amd64; do \
		GOOS=$${target%/*} GOARCH=$${target#*/} go build -pgo=off -gcflags='all=-N -l -dwarf=false' -ldflags=-w -o /dev/null ./cmd/hoplab || exit; \
	done

lint:
	hack/tool golangci-lint run $(LINT_ARGS)
	cd examples/gossip && ../../hack/tool golangci-lint run $(LINT_ARGS)

generate:
	hack/generate

# Fails if `make generate` would change a file.
verify:
	hack/generate --verify

# Fails if a Go program that was written against the last release would no longer compile.
promises:
	hack/apidiff

bench:
	go run ./hack/bench $(BENCH)

# Renews the profile by which Go optimises the command line. One that is out of date costs only speed.
profile:
	mkdir -p dist
	go test -trimpath -o dist/bench.test ./hack/bench -run none -bench Engine -benchtime 3s -cpuprofile dist/bench.prof
	go tool pprof -proto -output cmd/hoplab/default.pgo dist/bench.test dist/bench.prof

IMAGE ?= hoplab:dev
ARCH ?= $(shell go env GOARCH)
BIN ?= dist/bin

programs:
	go run ./hack/image -arch $(ARCH) -programs $(BIN)

image:
	go run ./hack/image -arch $(ARCH) -programs $(BIN) -tag $(IMAGE) -o dist/hoplab-image.tar

KIND_CLUSTER ?= hoplab
image-tag = $(lastword $(subst :, ,$(IMAGE)))

# Creates a kind cluster unless it exists, and installs this checkout on it.
# A new image has the old tag, so the annotation is what restarts the chart's pods.
kind: image
	kind get clusters | grep -qx $(KIND_CLUSTER) || kind create cluster --name $(KIND_CLUSTER) --config config/kind/cluster.yaml --wait 5m
	kind load image-archive dist/hoplab-image.tar --name $(KIND_CLUSTER)
	build=$$(cksum <dist/hoplab-image.tar | cut -d' ' -f1) && \
	helm upgrade --install hoplab charts/hoplab --kube-context kind-$(KIND_CLUSTER) --namespace hoplab-system --create-namespace --wait \
		--set-string image.repository=$(IMAGE:%:$(image-tag)=%),image.tag=$(image-tag) \
		--set-string operator.podAnnotations.build=$$build,cni.podAnnotations.build=$$build

# E2E_CLUSTER: empty for a fresh cluster, the name of one from `hack/cluster/cluster up`, or `kubeconfig`.
# E2E_RUN: a pattern that picks tests.
E2E_TIMEOUT ?= 40m
E2E_TOOLS_IMAGE ?= hoplab-tools:dev
ifeq ($(E2E_CLUSTER),)
on-cluster = $(CURDIR)/hack/cluster/cluster run
else ifneq ($(E2E_CLUSTER),kubeconfig)
on-cluster = $(CURDIR)/hack/cluster/cluster exec $(E2E_CLUSTER)
endif

run-e2e = cd test/e2e && E2E_CLUSTER=$(E2E_CLUSTER) E2E_IMAGE=$(IMAGE) E2E_TOOLS_IMAGE=$(E2E_TOOLS_IMAGE) \
	$(on-cluster) ../../dist/e2e.test -test.v -test.timeout $(E2E_TIMEOUT)

.PHONY: tools-image e2e-images e2e-flux
tools-image:
	go build -o $(BIN)/ ./examples/programs/router
	PATH="$(abspath $(BIN)):$$PATH" go run ./hack/image -host -tag $(E2E_TOOLS_IMAGE) -o dist/hoplab-tools-image.tar iperf babeld ping ip ddsperf mgen router

e2e-images: image tools-image
	go build -C examples/gossip -o $(abspath $(BIN))/ .
	go run -C examples/gossip github.com/hoplab/hoplab/cmd/hoplab-image -tag gossip:dev -o $(CURDIR)/dist/gossip-image.tar
	$(MAKE) -C "$$(hack/release)" image IMAGE=hoplab:released

e2e: e2e-images
	go test -c -tags e2e -o dist/e2e.test ./test/e2e
	hack/tool helm3 version --short
	$(run-e2e) -test.run '$(value E2E_RUN)'

# Runs examples/gitops under Flux's own controllers. They are built without optimisation, which still takes minutes the first time.
e2e-flux: export E2E_FLUX ?= $(HOPLAB_CACHE)/flux
e2e-flux: image tools-image
	go build -C hack/tools/flux -gcflags='all=-N -l -dwarf=false' -ldflags='-s -w' -o $(E2E_FLUX)/ tool
	go test -c -tags e2e,flux -o dist/e2e.test ./test/e2e
	$(run-e2e) -test.run Flux
