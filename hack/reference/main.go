// Command reference writes the manual's reference pages from the CRDs and the command line, so that each default is stated once.
//
//	reference CRD-FOLDER PAGE-FOLDER
package main

import (
	"log"
	"os"
	"path/filepath"

	"github.com/hoplab/hoplab/internal/cli"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: reference CRD-FOLDER PAGE-FOLDER")
	}
	pages, err := fieldPages(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	pages = append(pages, commandPage(cli.Commands()))
	for _, p := range pages {
		if err := os.WriteFile(filepath.Join(os.Args[2], p.file), []byte(p.text.String()), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
