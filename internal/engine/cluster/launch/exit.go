package launch

import (
	"fmt"
	"os"
)

// terminationLog is where Kubernetes looks for a container's last words.
const terminationLog = "/dev/termination-log"

// Exit ends the process with a code, and says why where the pod's status will show it.
func Exit(code int, cause error) {
	fmt.Fprintln(os.Stderr, cause)
	if file, err := os.OpenFile(terminationLog, os.O_WRONLY|os.O_TRUNC, 0); err == nil {
		fmt.Fprint(file, cause)
		file.Close()
	}
	os.Exit(code)
}
