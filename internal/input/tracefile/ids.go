package tracefile

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/hoplab/hoplab/internal/input/names"
)

// tidyIDs reads a table's ids as whole numbers if all are written as 7.0 is, and warns of two that may be one id mistyped.
func tidyIDs(file *File) {
	if whole := wholeIDs(file.Nodes); whole != nil {
		for i := range file.Nodes {
			file.Nodes[i].ID = whole[i]
		}
	}
	seen := map[string]string{}
	for _, node := range file.Nodes {
		plain := names.Plain(node.ID)
		if other := seen[plain]; other != "" && plain != "" {
			file.Warnings = append(file.Warnings, fmt.Sprintf("the ids %.40q and %.40q are nearly the same, but are read as two nodes", other, node.ID))
			return
		}
		seen[plain] = node.ID
	}
}

// wholeIDs is nil unless each id is a whole number of its own with a decimal mark, as numerical libraries save one.
func wholeIDs(nodes []Node) (ids []string) {
	taken := map[float64]bool{}
	for _, node := range nodes {
		value, err := strconv.ParseFloat(strings.Replace(node.ID, ",", ".", 1), 64)
		if err != nil || !strings.ContainsAny(node.ID, ".,") || value != math.Abs(math.Round(value)) || value > math.MaxInt32 || taken[value] {
			return nil
		}
		taken[value], ids = true, append(ids, strconv.Itoa(int(value)))
	}
	return ids
}
