// Command image writes what the Makefile needs of container images, with no daemon and no base image.
//
//	image -programs FOLDER [-o FILE -tag TAG]  hoplab's programs, and the image that holds them
//	image -o FILE -tag TAG -host [PROGRAM...]  busybox, and this machine's programs with their libraries
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"

	"github.com/hoplab/hoplab/internal/image"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "image:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	flags := flag.NewFlagSet("image", flag.ExitOnError)
	out := flags.String("o", "", "the archive to write")
	tag := flags.String("tag", "", "the image's name and tag")
	arch := flags.String("arch", runtime.GOARCH, "the programs' architecture")
	folder := flags.String("programs", "", "build hoplab's programs into this folder")
	host := flags.Bool("host", false, "take busybox and the named programs from this machine's PATH")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if *host == (*folder != "") {
		return errors.New("give either -programs or -host")
	}
	contents, programs := image.OfHost, flags.Args()
	if !*host {
		built, err := image.Build(context.Background(), "./cmd/hoplab", *arch, *folder, os.Stderr)
		if err != nil || *out == "" {
			return err
		}
		contents, programs = image.OfPrograms, built
	}
	if *out == "" || *tag == "" {
		return errors.New("-o and -tag are required")
	}
	img, err := contents(programs)
	if err != nil {
		return err
	}
	return img.Write(*out, *tag, *arch)
}
