package otelbridge

import (
	"io"
	"net/http"

	"github.com/felixge/httpsnoop"
	"go.opentelemetry.io/otel/propagation"
)

// Handler puts the tracer's token on the replies of next. The token counts the
// events logged before the reply's header is written.
func (t *Tracer) Handler(next http.Handler) http.Handler {
	if t.Tracer == nil {
		return next
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var sent bool
		stamp := func(final bool) {
			if !sent {
				t.Inject(r.Context(), propagation.HeaderCarrier(w.Header()))
				sent = final
			}
		}
		next.ServeHTTP(httpsnoop.Wrap(w, stampingHooks(stamp)), r)
		stamp(true) // for a handler that wrote nothing
	})
}

// stampingHooks call stamp before whatever may send a header.
func stampingHooks(stamp func(final bool)) httpsnoop.Hooks {
	return httpsnoop.Hooks{
		WriteHeader: func(next httpsnoop.WriteHeaderFunc) httpsnoop.WriteHeaderFunc {
			return func(code int) { stamp(code >= http.StatusOK); next(code) }
		},
		Write: func(next httpsnoop.WriteFunc) httpsnoop.WriteFunc {
			return func(p []byte) (int, error) { stamp(true); return next(p) }
		},
		ReadFrom: func(next httpsnoop.ReadFromFunc) httpsnoop.ReadFromFunc {
			return func(r io.Reader) (int64, error) { stamp(true); return next(r) }
		},
		Flush: func(next httpsnoop.FlushFunc) httpsnoop.FlushFunc {
			return func() { stamp(true); next() }
		},
	}
}

// Transport receives the tokens on the replies that base returns. A nil base is
// [http.DefaultTransport].
func (t *Tracer) Transport(base http.RoundTripper) http.RoundTripper {
	if base == nil {
		base = http.DefaultTransport
	}
	if t.Tracer == nil {
		return base
	}
	return replyReceiver{t, base}
}

type replyReceiver struct {
	tracer *Tracer
	base   http.RoundTripper
}

func (r replyReceiver) RoundTrip(request *http.Request) (*http.Response, error) {
	reply, err := r.base.RoundTrip(request)
	if err == nil {
		r.tracer.Extract(request.Context(), propagation.HeaderCarrier(reply.Header))
	}
	return reply, err
}
