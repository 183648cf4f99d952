// Command image writes a container image as an archive, with no daemon and no base image.
//
//	image -o FILE -tag TAG PROGRAM...          static programs at the root, run as a non-root user
//	image -o FILE -tag TAG -host [PROGRAM...]  busybox, and this machine's programs with their libraries
package main

import (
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
	host := flags.Bool("host", false, "take busybox and the named programs from this machine's PATH")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if *out == "" || *tag == "" {
		return errors.New("-o and -tag are required")
	}
	contents := image.OfPrograms
	if *host {
		contents = image.OfHost
	}
	img, err := contents(flags.Args())
	if err != nil {
		return err
	}
	return img.Write(*out, *tag, *arch)
}
