// Command hoplab-image builds the cluster image for a module that adds protocols to hoplab. In the module's folder, run:
//
//	go run github.com/hoplab/hoplab/cmd/hoplab-image -tag gossip:dev
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"

	"github.com/hoplab/hoplab/internal/image"
)

func main() {
	tag := flag.String("tag", "", "the image's `name:tag`, such as gossip:dev")
	out := flag.String("o", "image.tar", "the `archive` to write")
	arch := flag.String("arch", runtime.GOARCH, "the `architecture` of the cluster's nodes")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "Usage: hoplab-image -tag NAME:TAG [-o ARCHIVE] [-arch ARCH] [MAIN PACKAGE]")
		flag.PrintDefaults()
	}
	flag.Parse()
	if err := run(cmp.Or(flag.Arg(0), "."), *tag, *out, *arch); err != nil {
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(1)
	}
	fmt.Printf("Wrote %s to %s\n", *tag, *out)
}

func run(mainPackage, tag, out, arch string) error {
	if tag == "" || flag.NArg() > 1 {
		return errors.New("give -tag NAME:TAG, and after the flags at most one package")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	folder, err := os.MkdirTemp("", "hoplab-image-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	programs, err := image.Build(ctx, mainPackage, arch, folder, os.Stderr)
	if err != nil {
		return err
	}
	built, err := image.OfPrograms(programs)
	if err != nil {
		return err
	}
	return built.Write(out, tag, arch)
}
