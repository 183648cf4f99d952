package operator

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"
)

// buildOf is a digest of the programs that labs run. The operator's own image has them, so it sees a new build
// that has an old tag. The digest is empty for an operator that runs outside that image.
func buildOf(programs ...string) (string, error) {
	hash := sha256.New()
	for _, path := range programs {
		program, err := os.Open(path)
		if errors.Is(err, fs.ErrNotExist) {
			return "", nil
		}
		if err != nil {
			return "", err
		}
		_, err = io.Copy(hash, program)
		if err := errors.Join(err, program.Close()); err != nil {
			return "", err
		}
	}
	return hex.EncodeToString(hash.Sum(nil)[:8]), nil
}
