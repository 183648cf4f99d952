//go:build linux

package controllers

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/go-logr/logr"
	rbacv1 "k8s.io/api/rbac/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/client-go/rest"
	"k8s.io/klog/v2"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/envtest"
	"sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/testneed"
	"github.com/hoplab/hoplab/protocol/packet"
)

// apiServer is a real one with its etcd, and no controllers, scheduler or nodes. The first test that needs it starts it.
var apiServer struct {
	once        sync.Once
	err         error
	environment *envtest.Environment
	admin       client.WithWatch
	// asOperator has only the rights that the chart gives.
	asOperator *rest.Config
}

// TestMain runs more tests at once than there are cores, since they mostly wait for real time to pass.
func TestMain(m *testing.M) {
	if err := flag.Set("test.parallel", "6"); err != nil {
		panic(err)
	}
	log.SetLogger(logr.Discard())
	klog.SetLogger(logr.Discard())
	m.Run()
	if apiServer.environment != nil {
		if err := apiServer.environment.Stop(); err != nil {
			fmt.Fprintln(os.Stderr, "stopping the API server:", err)
		}
	}
}

func needAPIServer(t *testing.T) {
	server := testneed.Program(t, "kube-apiserver")
	etcd := testneed.Program(t, "etcd")
	apiServer.once.Do(func() { apiServer.err = startAPIServer(server, etcd) })
	if apiServer.err != nil {
		t.Fatal(apiServer.err)
	}
}

func startAPIServer(server, etcd string) error {
	environment := &envtest.Environment{
		UseExistingCluster:       new(false),
		ControlPlane:             envtest.ControlPlane{APIServer: &envtest.APIServer{Path: server}, Etcd: &envtest.Etcd{Path: etcd}},
		CRDInstallOptions:        envtest.CRDInstallOptions{Paths: []string{"../config/crd"}, ErrorIfPathMissing: true, MaxTime: time.Minute},
		ControlPlaneStartTimeout: 3 * time.Minute,
	}
	// Each medium listens on its Service's address, so those are on loopback, apart from other processes'.
	// The IPv6 range is one that a lab cannot work with.
	pid := os.Getpid()
	ranges := fmt.Sprintf("127.%d.%d.0/24,%s/112", 1+pid/256%250, pid%256, packet.Subnet6.Addr())
	environment.ControlPlane.APIServer.Configure().Set("service-cluster-ip-range", ranges)
	apiServer.environment = environment
	config, err := environment.Start()
	if err != nil {
		return err
	}
	scheme, err := NewScheme()
	if err := errors.Join(err, rbacv1.AddToScheme(scheme)); err != nil {
		return err
	}
	apiServer.admin, err = client.NewWithWatch(config, client.Options{Scheme: scheme})
	if err != nil {
		return err
	}
	apiServer.asOperator = rest.CopyConfig(config)
	apiServer.asOperator.Impersonate.UserName = "operator"
	return grantRights(context.Background())
}

// grantRights adds to the generated rules those that the chart's operator-rbac.yaml does.
func grantRights(ctx context.Context) error {
	role := &rbacv1.ClusterRole{}
	text, err := os.ReadFile("../charts/hoplab/generated/role.yaml")
	if err := errors.Join(err, yaml.Unmarshal(text, role)); err != nil {
		return err
	}
	role.Rules = append(role.Rules,
		rbacv1.PolicyRule{APIGroups: []string{""}, Resources: []string{"events"}, Verbs: []string{"list"}},
		rbacv1.PolicyRule{APIGroups: []string{""}, Resources: []string{"secrets"}, ResourceNames: []string{workload.KeyName}, Verbs: []string{"get"}},
		rbacv1.PolicyRule{APIGroups: []string{"networking.k8s.io"}, Resources: []string{"networkpolicies"}, Verbs: []string{"get", "list", "watch", "create", "update"}},
	)
	binding := &rbacv1.ClusterRoleBinding{
		ObjectMeta: metav1.ObjectMeta{Name: role.Name},
		RoleRef:    rbacv1.RoleRef{Kind: "ClusterRole", Name: role.Name},
		Subjects:   []rbacv1.Subject{{Kind: rbacv1.UserKind, Name: apiServer.asOperator.Impersonate.UserName}},
	}
	operator, err := client.New(apiServer.asOperator, client.Options{Scheme: apiServer.admin.Scheme()})
	if err := errors.Join(err, apiServer.admin.Create(ctx, role), apiServer.admin.Create(ctx, binding)); err != nil {
		return err
	}
	return wait.PollUntilContextTimeout(ctx, 100*time.Millisecond, time.Minute, true, func(ctx context.Context) (bool, error) {
		return operator.List(ctx, &v1alpha1.TerminalList{}) == nil, nil
	})
}
