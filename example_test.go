package hoplab_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hoplab/hoplab"
)

func ExampleRun() {
	outcome, err := hoplab.Run(context.Background(), hoplab.Experiment{Paths: []string{"examples/cellular-chain.yaml"}})
	if err != nil {
		log.Fatal(err)
	}
	for _, session := range outcome.Sessions {
		fmt.Println(session.Name, session.Passed, session.Duplicates)
	}
	// Output: bulletin true 0
}
