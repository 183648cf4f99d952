package operatorapi

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/hoplab/hoplab/internal/engine/cluster/evidence"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
)

// EvidencePath is the route of one part of a run's evidence. Its query has run, part and room.
const EvidencePath = "/evidence"

// Evidence asks the medium for a part of what it has recorded of a run that it still holds, in no more than so many bytes.
func (c *Client) Evidence(ctx context.Context, run string, part evidence.Part, room int) ([]byte, error) {
	query := url.Values{"run": {run}, "part": {string(part)}, "room": {strconv.Itoa(room)}}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+c.config.Address+EvidencePath+"?"+query.Encode(), nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+launch.OperatorToken(c.config.Secret))
	response, err := transport.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, int64(room)+1))
	switch {
	case err != nil:
		return nil, err
	case response.StatusCode == http.StatusNotFound:
		return nil, errors.New("the medium is of an earlier release, which records nothing")
	case response.StatusCode != http.StatusOK:
		return nil, fmt.Errorf("the medium answered %.200q", strings.TrimSpace(string(body)))
	case len(body) > room:
		return nil, evidence.ErrTooLarge
	}
	return body, nil
}
