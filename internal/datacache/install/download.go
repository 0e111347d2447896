package install

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"time"

	"github.com/ertbench/ertbench/internal/base/usage"
	"github.com/ertbench/ertbench/internal/base/version"
	"github.com/ertbench/ertbench/internal/datacache"
)

const (
	maxDownload  = 2 << 30
	maxRedirects = 10
	longestPause = time.Minute
)

// A passing error may be gone at the next attempt.
type passing struct {
	error
	retryAfter time.Duration // as the server asks, or 0
}

// errRedirect ends a chain of redirects that another attempt would repeat.
var errRedirect = errors.New("refusing a redirect")

func (in *Installer) address(set datacache.Set) (*url.URL, error) {
	if in.Mirror == "" {
		return url.Parse(set.URL)
	}
	mirror, err := url.Parse(in.Mirror)
	if err != nil || mirror.Host == "" || mirror.Scheme != "http" && mirror.Scheme != "https" {
		return nil, usage.Errorf("ERTBENCH_MIRROR must begin with http:// or https:// and name a host; for a folder, use `ertbench data import`")
	}
	return mirror.JoinPath(set.MirrorPath), nil
}

// download fetches a set into a file that passes the check.
func (in *Installer) download(ctx context.Context, set datacache.Set, path string, check func(path string) error) error {
	address, err := in.address(set)
	if err != nil {
		return err
	}
	in.Meter.Println("downloading " + address.Redacted())
	for attempt, pause := 0, in.Pause; ; attempt, pause = attempt+1, min(2*pause, longestPause) {
		err := in.attempt(ctx, address, path, check)
		in.Meter.Clear()
		p, mayPass := errors.AsType[passing](err)
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case !mayPass || attempt >= in.Retries:
			return fmt.Errorf("cannot download %s: %w", address.Redacted(), err)
		}
		wait := min(max(pause, p.retryAfter), longestPause)
		in.Meter.Println(fmt.Sprintf("warning: %v; retry %d of %d in %v", err, attempt+1, in.Retries, wait))
		if err := sleep(ctx, wait); err != nil {
			return err
		}
	}
}

func (in *Installer) attempt(ctx context.Context, address *url.URL, path string, check func(path string) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	silence := time.AfterFunc(in.Timeout, func() { cancel(fmt.Errorf("the server was silent for %v (see --timeout)", in.Timeout)) })
	defer silence.Stop()

	response, err := request(ctx, address)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	err = in.copy(file, response, func() { silence.Reset(in.Timeout) })
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	if err = check(path); err != nil {
		err = fmt.Errorf("the file is not the expected one: %w", err)
		if response.ContentLength < 0 { // so it may only have been cut short
			return passing{error: err}
		}
	}
	return err
}

func request(ctx context.Context, address *url.URL) (*http.Response, error) {
	r, err := http.NewRequestWithContext(ctx, http.MethodGet, address.String(), nil)
	if err != nil {
		return nil, err
	}
	r.Header.Set("User-Agent", "ertbench/"+version.Number)
	// Some servers label a .tgz as gzip-encoded. Its checksum is of the packed bytes.
	r.Header.Set("Accept-Encoding", "identity")
	client := http.Client{CheckRedirect: func(next *http.Request, via []*http.Request) error {
		switch {
		case len(via) >= maxRedirects:
			return fmt.Errorf("%w after %d others", errRedirect, maxRedirects)
		case address.Scheme == "https" && next.URL.Scheme != "https":
			return fmt.Errorf("%w from HTTPS to %s", errRedirect, next.URL.Redacted())
		}
		return nil
	}}
	response, err := client.Do(r)
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted || errors.Is(err, errRedirect) {
			return nil, wrapped.Err
		}
		return nil, passing{error: wrapped.Err}
	}
	if err != nil || response.StatusCode == http.StatusOK {
		return response, err
	}
	defer response.Body.Close()
	code := response.StatusCode
	err = fmt.Errorf("the server answered %d %s", code, http.StatusText(code))
	if code >= 500 || code == http.StatusTooManyRequests || code == http.StatusRequestTimeout {
		seconds, _ := strconv.ParseUint(response.Header.Get("Retry-After"), 10, 16) // A date counts as 0.
		return nil, passing{err, time.Duration(seconds) * time.Second}
	}
	return nil, err
}

// copy tells a failing network, which may recover, from a failing disk.
func (in *Installer) copy(file *os.File, response *http.Response, alive func()) error {
	buffer, total := make([]byte, 1<<17), response.ContentLength
	var done int64
	for max(done, total) <= maxDownload {
		n, err := response.Body.Read(buffer)
		alive()
		if _, err := file.Write(buffer[:n]); err != nil {
			return err
		}
		done += int64(n)
		if total > 0 {
			in.Meter.Update(float64(done)/float64(total), fmt.Sprintf("%.1f of %.1f MB", float64(done)/1e6, float64(total)/1e6))
		} else {
			in.Meter.Update(0, fmt.Sprintf("%.1f MB", float64(done)/1e6))
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return passing{error: fmt.Errorf("the download was cut short after %d bytes: %w", done, err)}
		}
	}
	return fmt.Errorf("it is larger than the limit of %d GiB", maxDownload>>30)
}
