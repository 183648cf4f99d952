package kube

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOpenPicksAsKubectlDoes(t *testing.T) {
	file := filepath.Join(t.TempDir(), "config")
	const config = `
current-context: one
clusters: [{name: a, cluster: {server: "http://127.0.0.1:1"}}, {name: b, cluster: {server: "https://127.0.0.1:2"}}]
contexts: [{name: one, context: {cluster: a, namespace: mine}}, {name: two, context: {cluster: b}}, {name: sso, context: {cluster: b, user: sso}}]
users: [{name: sso, user: {auth-provider: {name: oidc, config: {client-id: me, idp-issuer-url: "https://127.0.0.1:3"}}}}]
`
	if err := os.WriteFile(file, []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("KUBECONFIG", file+"-absent")
	t.Setenv("KUBERNETES_SERVICE_HOST", "")
	for flags, want := range map[Flags]string{
		{Kubeconfig: file}:                     "127.0.0.1:1 mine",
		{Kubeconfig: file, Namespace: "other"}: "127.0.0.1:1 other",
		{Kubeconfig: file, Context: "two"}:     "127.0.0.1:2 default",
		{Kubeconfig: file, Context: "three"}:   `context "three" does not exist`,
		{Kubeconfig: file, Context: "sso"}:     "127.0.0.1:2 default",
		{}:                                     "set KUBECONFIG",
	} {
		var got string
		if cluster, err := flags.Open(); err != nil {
			got = err.Error()
		} else {
			got = cluster.Config.Host + " " + cluster.Namespace
		}
		if !strings.Contains(got, want) {
			t.Errorf("%+v: got %s, want %s", flags, got, want)
		}
	}
}
