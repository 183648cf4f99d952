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
	"time"

	"github.com/go-logr/logr"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/klog/v2"
	"sigs.k8s.io/controller-runtime/pkg/client/config"
	"sigs.k8s.io/controller-runtime/pkg/healthz"
	"sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/manager/signals"
	metricsserver "sigs.k8s.io/controller-runtime/pkg/metrics/server"

	"github.com/hoplab/hoplab/controllers"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/registry"
)

type settings struct {
	protocols         registry.Protocols
	image, pullPolicy string
	leaderElect       bool
	probes, metrics   string
	level             slog.Level
}

// Main reads the command line, and runs until it is told to stop.
func Main(protocols registry.Protocols) {
	s := settings{protocols: protocols}
	flag.StringVar(&s.image, "image", "hoplab:dev", "the image of the mediums and the sidecars")
	flag.StringVar(&s.pullPolicy, "image-pull-policy", string(corev1.PullIfNotPresent), "Always, IfNotPresent or Never")
	flag.BoolVar(&s.leaderElect, "leader-elect", false, "work only while holding the lease, so that others can stand by")
	flag.StringVar(&s.probes, "health-probe-bind-address", ":8081", "where to serve /healthz and /readyz")
	flag.StringVar(&s.metrics, "metrics-bind-address", ":8080", "where to serve /metrics; 0 for nowhere")
	flag.TextVar(&s.level, "log-level", slog.LevelInfo, "debug, info, warn or error")
	flag.Parse()
	if err := run(signals.SetupSignalHandler(), s); err != nil {
		fmt.Fprintln(os.Stderr, "operator:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, s settings) error {
	image := workload.Image{Name: s.image, PullPolicy: corev1.PullPolicy(s.pullPolicy)}
	if !slices.Contains([]corev1.PullPolicy{corev1.PullAlways, corev1.PullIfNotPresent, corev1.PullNever}, image.PullPolicy) {
		return fmt.Errorf("--image-pull-policy must be Always, IfNotPresent or Never, not %q", s.pullPolicy)
	}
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
	if err := errors.Join(controllers.SetupWith(mgr, image, s.protocols.Added()...), mgr.AddHealthzCheck("ping", healthz.Ping), mgr.AddReadyzCheck("cache", synced)); err != nil {
		return err
	}
	return mgr.Start(ctx)
}
