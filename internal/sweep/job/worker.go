// Package job does a sweep's runs as a Kubernetes Indexed Job. It needs no shared volume:
// the work travels in ConfigMaps, and the results come back in the pods' logs.
package job

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	kubejson "sigs.k8s.io/json"

	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/sweep"
)

// partBytes leaves room within a ConfigMap's 1 MiB.
const partBytes = 900 << 10

// WorkerCommand is the subcommand of hoplab that calls Work.
const WorkerCommand = "sweep-worker"

func partName(i int) string { return fmt.Sprint("part-", i) }

// pack compresses the work, and cuts it to fit ConfigMaps.
func pack(work sweep.Work) ([][]byte, error) {
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	err := errors.Join(json.NewEncoder(zip).Encode(work), zip.Close())
	return slices.Collect(slices.Chunk(packed.Bytes(), partBytes)), err
}

func unpack(parts fs.FS) (work sweep.Work, err error) {
	var packed bytes.Buffer
	for i := 0; ; i++ {
		part, err := fs.ReadFile(parts, partName(i))
		if i > 0 && errors.Is(err, fs.ErrNotExist) {
			break
		} else if err != nil {
			return work, err
		}
		packed.Write(part)
	}
	zip, err := gzip.NewReader(&packed)
	if err != nil {
		return work, err
	}
	text, err := io.ReadAll(zip)
	if err == nil {
		err = kubejson.UnmarshalCaseSensitivePreserveInts(text, &work)
	}
	return work, err
}

// Work is what one pod does. It takes every so many of the runs, so that heavy variants are shared out,
// and writes a line of JSON for each.
func Work(ctx context.Context, protocols registry.Protocols, parts fs.FS, index, shares int, out io.Writer) error {
	if index < 0 || index >= shares {
		return fmt.Errorf("there is no share %d among %d", index, shares)
	}
	work, err := unpack(parts)
	if err != nil {
		return fmt.Errorf("reading the sweep: %w", err)
	}
	var own []sweep.Run
	for i := index; i < len(work.Runs); i += shares {
		own = append(own, work.Runs[i])
	}
	work.Runs, work.Protocols = own, protocols
	return sweep.Local(1)(ctx, work, func(result sweep.Result) error { return json.NewEncoder(out).Encode(result) }, func(float64) {})
}
