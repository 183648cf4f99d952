package operator

import (
	"context"
	"slices"
	"strings"
	"testing"

	"k8s.io/client-go/tools/leaderelection/resourcelock"

	"github.com/hoplab/hoplab/controllers"
	"github.com/hoplab/hoplab/controllers/workload"
)

type heldLock struct {
	resourcelock.Interface
	holder string
}

func (l heldLock) Identity() string { return "me" }

func (l heldLock) Get(context.Context) (*resourcelock.LeaderElectionRecord, []byte, error) {
	return &resourcelock.LeaderElectionRecord{HolderIdentity: l.holder}, nil, nil
}

func TestTheLeaseIsFreeOnlyWhenItsPodIsKnownToBeGone(t *testing.T) {
	for _, c := range []struct {
		holder string
		pods   []string
		want   string
	}{
		{"other", []string{"me", "other"}, "other"},
		{"other", []string{"me"}, ""},
		{"other", nil, "other"},
		{"me", nil, "me"},
	} {
		lock := podLock{heldLock{holder: c.holder}, func(_ context.Context, name string) bool { return !slices.Contains(c.pods, name) }}
		if record, _, err := lock.Get(t.Context()); err != nil || record.HolderIdentity != c.want {
			t.Errorf("held by %s among %v: got %q, %v; want %q", c.holder, c.pods, record.HolderIdentity, err, c.want)
		}
	}
}

func TestABadPullPolicyIsNamed(t *testing.T) {
	if err := run(t.Context(), settings{Options: controllers.Options{Image: workload.Image{PullPolicy: "always"}}}); err == nil || !strings.Contains(err.Error(), "--image-pull-policy") {
		t.Errorf("got %v", err)
	}
}
