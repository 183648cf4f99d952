package controllers

import (
	"context"
	"fmt"
	"slices"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller/controllerutil"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
)

// The operator may write a lab's Secret, but not read it. It derives the contents from a key in its own namespace.

// mediumSecretType keeps the operator from overwriting someone else's Secret: the API server lets no update change a type.
const mediumSecretType corev1.SecretType = "hoplab.dev/medium"

// loadKey gives the operator's key, and makes it if there is none.
func loadKey(ctx context.Context, writer client.Writer, reader client.Reader, namespace string) ([]byte, error) {
	const field = "key"
	secret := &corev1.Secret{ObjectMeta: metav1.ObjectMeta{Namespace: namespace, Name: workload.KeyName}}
	err := reader.Get(ctx, client.ObjectKeyFromObject(secret), secret)
	if apierrors.IsNotFound(err) {
		secret.Immutable, secret.Data = new(true), map[string][]byte{field: []byte(launch.NewSecret())}
		if err = writer.Create(ctx, secret); apierrors.IsAlreadyExists(err) { // Another replica was first.
			err = reader.Get(ctx, client.ObjectKeyFromObject(secret), secret)
		}
	}
	if err == nil && len(secret.Data[field]) < launch.MinSecretLen {
		err = fmt.Errorf("its field %q is missing or too short: delete it", field)
	}
	if err != nil {
		return nil, fmt.Errorf("the Secret %s/%s: %w", namespace, workload.KeyName, err)
	}
	return secret.Data[field], nil
}

func (o *operator) mediumPassword(topology *v1alpha1.RadioTopology) string {
	return launch.TopologySecret(o.key, string(topology.UID))
}

// writtenSecret is what the operator last wrote for a topology.
type writtenSecret struct {
	secret    *corev1.Secret
	numbering []string
	at        time.Time
}

// keepSecret gives a topology's Secret, which must not be changed. It writes it when the numbering has changed,
// and after each secretGap, since the operator would not see it being deleted.
func (o *operator) keepSecret(ctx context.Context, topology *v1alpha1.RadioTopology) (*corev1.Secret, error) {
	o.secretTurns.LockKey(string(topology.UID))
	defer o.secretTurns.UnlockKey(string(topology.UID)) //nolint:errcheck // It never fails.
	// Whoever had the turn before may have written a newer numbering.
	topology = latest(&o.statuses, topology)
	found, _ := o.secrets.Get(topology.UID)
	last, _ := found.(writtenSecret)
	unchanged := last.secret != nil && slices.Equal(last.numbering, topology.Status.Numbering)
	if unchanged && time.Since(last.at) < o.secretGap {
		return last.secret, nil
	}
	secret := workload.MediumSecret(topology, o.mediumPassword(topology))
	// A lab that has its Secret is not troubled by a failure to write the same again.
	if err := o.writeSecret(ctx, topology, secret.DeepCopy()); err != nil && !unchanged {
		return nil, err
	}
	o.secrets.Set(topology.UID, writtenSecret{secret, topology.Status.Numbering, time.Now()}, forgetWritesAfter)
	return secret, nil
}

func (o *operator) writeSecret(ctx context.Context, topology *v1alpha1.RadioTopology, secret *corev1.Secret) error {
	if err := controllerutil.SetControllerReference(topology, secret, o.Scheme()); err != nil {
		return err
	}
	secret.Type = mediumSecretType
	err := o.Update(ctx, secret)
	if apierrors.IsNotFound(err) {
		return o.Create(ctx, secret)
	}
	if !apierrors.IsInvalid(err) {
		return err
	}
	// The first release made Secrets of the default type. The Service, which is made only after the Secret, shows whose it is.
	service := &corev1.Service{}
	if o.Get(ctx, client.ObjectKeyFromObject(secret), service) != nil || !metav1.IsControlledBy(service, topology) {
		return fmt.Errorf("%s %s %w", kindOf(secret), secret.Name, errNameTaken)
	}
	secret.Type = corev1.SecretTypeOpaque
	return o.Update(ctx, secret)
}
