# shellcheck shell=bash disable=SC2154
# Finds the cluster's programs: in conda-forge if it can, and otherwise in the modules under hack/tools, built once for each version.

# This is the oldest Kubernetes that the chart claims. hack/tools/kubernetes has the newest.
packaged=(kubernetes-server=1.31 kubernetes-node=1.31 kubernetes-client=1.31 kubernetes-helm=4)

build_kubernetes() {
  local version minor package=k8s.io/component-base/version
  version=$(go list -m -f '{{.Version}}' k8s.io/kubernetes)
  minor=$(cut -d. -f2 <<<"$version")
  go build -o "$1/" -ldflags "-s -w -X $package.gitVersion=$version -X $package.gitMajor=1 -X $package.gitMinor=$minor" tool
}

build_runtime() {
  go list tool | grep -v ^helm.sh/ | xargs go build -o "$1/" -tags no_btrfs -ldflags "-s -w"
  mv "$1/server" "$1/etcd"
}

build_helm() {
  go build -o "$1/" -ldflags "-s -w" helm.sh/helm/v4/cmd/helm
}

# build_once WHAT MODULE prints the folder of the programs.
build_once() (
  set -e
  cd "$here/../tools/$2"
  out=$HOPLAB_CACHE/bin/$1-$(cat go.mod go.sum | cksum | cut -d' ' -f1)
  mkdir -p "$HOPLAB_CACHE/bin"
  exec 9>"$out.lock"
  flock 9
  if [ ! -d "$out" ]; then
    echo "Building $1 from hack/tools/$2. The first build takes several minutes." >&2
    CGO_ENABLED=0 "build_$1" "$out.partial" >&2
    mv "$out.partial" "$out"
  fi
  echo "$out"
)

tools_path() (
  set -e
  if ! kubernetes=$("$here/../conda" "${packaged[@]}"); then
    kubernetes=$(build_once kubernetes kubernetes)
    kubernetes+=:$(build_once helm runtime)
  fi
  runtime=$(build_once runtime runtime)
  echo "$kubernetes:$runtime"
)
