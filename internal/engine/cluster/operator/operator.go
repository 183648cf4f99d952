// Package operator is the program that runs hoplab's reconcilers.
package operator

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/go-logr/logr"
	corev1 "k8s.io/api/core/v1"
	_ "k8s.io/client-go/plugin/pkg/client/auth/oidc" // for a kubeconfig with auth-provider: oidc
	"k8s.io/klog/v2"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client/config"
	"sigs.k8s.io/controller-runtime/pkg/healthz"
	"sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/manager/signals"
	metricsserver "sigs.k8s.io/controller-runtime/pkg/metrics/server"
	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/controllers"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/registry"
)

type settings struct {
	controllers.Options
	namespaces      []string
	leaderElect     bool
	probes, metrics string
	level           slog.Level
}

// Main reads the command line, and runs until it is told to stop.
func Main(protocols registry.Protocols) {
	s := settings{Options: controllers.Options{Protocols: protocols.Added(), Release: controllers.DefaultRelease()}}
	flag.StringVar(&s.Image.Name, "image", "hoplab:dev", "the image of the mediums and the sidecars")
	flag.StringVar((*string)(&s.Image.PullPolicy), "image-pull-policy", string(corev1.PullIfNotPresent), "Always, IfNotPresent or Never")
	flag.BoolVar(&s.leaderElect, "leader-elect", false, "work only while holding the lease, so that others can stand by")
	flag.StringVar(&s.probes, "health-probe-bind-address", ":8081", "where to serve /healthz and /readyz")
	flag.StringVar(&s.metrics, "metrics-bind-address", ":8080", "where to serve /metrics; 0 for nowhere")
	flag.TextVar(&s.level, "log-level", slog.LevelInfo, "debug, info, warn or error")
	flag.Func("namespaces", "the only namespaces to work in, with commas between (default all)", commaList(&s.namespaces))
	flag.Func("own-service-accounts", "the release's service accounts, which no Terminal may use", commaList(&s.Release.ServiceAccounts))
	flag.Func("medium-peers", `give each medium a NetworkPolicy that admits these peers too: {"operator": [...], "prometheus": [...]}`, func(text string) error {
		return yaml.UnmarshalStrict([]byte(text), &s.MediumPeers)
	})
	flag.BoolVar(&s.AddNetRaw, "add-net-raw", false, "ask for the sidecar's NET_RAW, for a runtime that does not grant it by default")
	flag.Parse()
	if err := run(signals.SetupSignalHandler(), s); err != nil {
		fmt.Fprintln(os.Stderr, "operator:", err)
		os.Exit(1)
	}
}

func commaList(list *[]string) func(string) error {
	return func(text string) error {
		if *list = strings.Split(text, ","); slices.Contains(*list, "") {
			return errors.New("a name is empty")
		}
		return nil
	}
}

func run(ctx context.Context, s settings) error {
	if !slices.Contains([]corev1.PullPolicy{corev1.PullAlways, corev1.PullIfNotPresent, corev1.PullNever}, s.Image.PullPolicy) {
		return fmt.Errorf("--image-pull-policy must be Always, IfNotPresent or Never, not %q", s.Image.PullPolicy)
	}
	build, err := buildOf(launch.MediumCommand, launch.SidecarCommand)
	if err != nil {
		return err
	}
	s.Image.Build = build
	logger := logr.FromSlogHandler(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: s.level}))
	log.SetLogger(logger)
	klog.SetLogger(logger)

	cluster, configErr := config.GetConfig()
	scheme, err := controllers.NewScheme()
	if err := errors.Join(configErr, err); err != nil {
		return err
	}
	options := manager.Options{
		Scheme: scheme, Cache: controllers.CacheOptions(), HealthProbeBindAddress: s.probes, Metrics: metricsserver.Options{BindAddress: s.metrics},
	}
	if len(s.namespaces) > 0 {
		options.Cache.DefaultNamespaces = map[string]cache.Config{}
		for _, namespace := range s.namespaces {
			options.Cache.DefaultNamespaces[namespace] = cache.Config{}
		}
	}
	options.Controller.ReconciliationTimeout = time.Minute
	if s.leaderElect {
		if err := elect(&options, cluster); err != nil {
			return err
		}
	}
	mgr, err := manager.New(cluster, options)
	if err != nil {
		return err
	}
	synced := func(request *http.Request) error {
		if !mgr.GetCache().WaitForCacheSync(request.Context()) {
			return errors.New("the cache has not been filled")
		}
		return nil
	}
	if err := errors.Join(controllers.SetupWith(ctx, mgr, s.Options), mgr.AddHealthzCheck("ping", healthz.Ping), mgr.AddReadyzCheck("cache", synced)); err != nil {
		return err
	}
	return mgr.Start(ctx)
}
