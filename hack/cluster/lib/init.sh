# shellcheck shell=bash source-path=SCRIPTDIR
# Process 1 of a cluster: it starts the control plane and the nodes, and then only reaps.
set -euo pipefail
dir=$1
source "$dir/lib/common.sh"
source "$dir/lib/cgroups.sh"
export KUBECONFIG=$dir/kubeconfig
cd "$dir"

# Until /proc is mounted afresh, it gives this process's ID as the machine knows it.
read -r pid _ </proc/self/stat
echo "$pid" >init.pid
mount -t proc proc /proc
join_cgroup control-plane
favour_cluster

daemon() { "$@" &>>"logs/$1.log" & }

write_credentials() {
  local token
  token=$(openssl rand -hex 24)
  openssl ecparam -name prime256v1 -genkey -noout -out tls.key
  openssl req -new -x509 -key tls.key -days 365 -subj /CN=hoplab-test -out tls.crt \
    -addext "subjectAltName=IP:$control_plane_address,IP:10.96.0.1"
  echo "$token,admin,1,system:masters" >tokens.csv
  (umask 077 && sed -e "s/@ADDRESS@/$control_plane_address/" -e "s/@TOKEN@/$token/" \
    -e "s/@CERTIFICATE@/$(base64 -w0 tls.crt | sed 's,/,\\/,g')/" config/kubeconfig.yaml >kubeconfig)
}

# The API server runs while the file api.wanted exists.
supervise_api_server() {
  while sleep 0.3; do
    [ -e api.wanted ] || continue
    touch api.running
    daemon kube-apiserver --etcd-servers=http://127.0.0.1:2379 --advertise-address=$control_plane_address \
      --tls-cert-file=tls.crt --tls-private-key-file=tls.key --token-auth-file=tokens.csv --authorization-mode=RBAC \
      --service-account-issuer=hoplab-test --service-account-key-file=tls.crt --service-account-signing-key-file=tls.key \
      --service-cluster-ip-range=10.96.0.0/16 --kubelet-preferred-address-types=InternalIP --allow-privileged
    local server=$!
    while [ -e api.wanted ] && kill -0 $server 2>/dev/null; do sleep 0.5; done
    kill -KILL $server 2>/dev/null || true
    wait $server || true
    rm api.running
  done
}

start_node() {
  mkdir "$1"
  unshare --net --mount --uts bash lib/node.sh "$dir" "$1" &>"logs/$1.log" &
  await "$1's namespaces" test -s "$1/pid"
  ip link add "$1" up master lan type veth peer name eth0 netns "$(cat "$1/pid")"
  ip route add "$(pod_subnet "$1")" via "$(node_address "$1")"
}

ip link set lo up
ip link add lan up address 02:00:00:00:00:64 type bridge
ip address add $control_plane_address/24 dev lan
write_credentials
daemon etcd --data-dir=etcd --unsafe-no-fsync --log-level=warn
touch api.wanted
supervise_api_server &
await "the API server" kubectl get --raw /readyz

unelected=(--kubeconfig=kubeconfig --leader-elect=false --secure-port=0)
daemon kube-scheduler "${unelected[@]}"
daemon kube-controller-manager "${unelected[@]}" --service-account-private-key-file=tls.key --root-ca-file=tls.crt
for node in "${nodes[@]}"; do start_node "$node"; done
await "the nodes" kubectl wait --for=condition=Ready --timeout=5s "${nodes[@]/#/node/}"
await "the controllers" kubectl get serviceaccount/default configmap/kube-root-ca.crt
touch ready
wait
