package report

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/tlatrace/tlatrace/validator"
)

func findChromium(t *testing.T) string {
	if path := os.Getenv("TLATRACE_CHROMIUM"); path != "" {
		return path
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome", "chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip("no browser is on PATH; set TLATRACE_CHROMIUM to the path of Chromium or Chrome")
	return ""
}

// startChromium returns the context of a headless browser that ends with the test.
func startChromium(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(findChromium(t)),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	for _, flag := range []string{
		"disable-background-networking", "disable-component-update", "disable-sync", "no-first-run", "disable-quic",
	} {
		options = append(options, chromedp.Flag(flag, true))
	}
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stop)
	browser, closeBrowser := chromedp.NewContext(allocator)
	t.Cleanup(closeBrowser)
	if err := chromedp.Do(browser); err != nil {
		t.Fatal(err)
	}
	return browser
}

// tab is an open report.
type tab struct {
	*testing.T
	ctx context.Context
}

// openReport fails the test if the page writes to the console or makes a request.
func openReport(t *testing.T, browser context.Context, results ...*validator.Result) tab {
	path := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(path, []byte(written(t, HTML, results...)), 0o600); err != nil {
		t.Fatal(err)
	}
	address := (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
	ctx, closeTab := chromedp.NewContext(browser)
	var lock sync.Mutex
	var seen []string
	t.Cleanup(func() {
		closeTab()
		lock.Lock()
		defer lock.Unlock()
		if len(seen) != 1 || seen[0] != "request for "+address {
			t.Errorf("the browser saw %q, want only the request for the page", seen)
		}
	})
	err := chromedp.Listen(ctx, func(event any) {
		lock.Lock()
		defer lock.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			seen = append(seen, "request for "+e.Request.URL)
		case *runtime.EventExceptionThrown:
			seen = append(seen, fmt.Sprintf("exception %+v", e.ExceptionDetails.Exception))
		case *runtime.EventConsoleAPICalled:
			seen = append(seen, fmt.Sprint("console.", e.Type))
		case *log.EventEntryAdded:
			seen = append(seen, e.Entry.Text)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	page := tab{t, ctx}
	page.do(chromedp.EmulateViewport(1366, 768), chromedp.Navigate(address))
	return page
}

func (p tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, actions...); err != nil {
		p.Fatal(err)
	}
}

func (p tab) press(keys string) { p.Helper(); p.do(chromedp.KeyEvent(keys)) }

// click needs no handle on the element, which a redraw could make stale.
func (p tab) click(selector string) {
	p.Helper()
	at := evaluate[[2]float64](p, fmt.Sprintf(`(target => {
		target.scrollIntoView({block: "nearest"});
		const box = target.getBoundingClientRect();
		return [box.x + box.width / 2, box.y + box.height / 2];
	})(document.querySelector(%q))`, selector))
	p.do(chromedp.MouseClickXY(at[0], at[1]))
}

// choose picks the line of a menu that holds some text.
func (p tab) choose(id, text string) {
	p.Helper()
	evaluate[bool](p, fmt.Sprintf(`(menu => {
		menu.selectedIndex = [...menu.options].findIndex(option => option.text.includes(%q));
		return menu.dispatchEvent(new Event("change"));
	})(document.getElementById(%q))`, text, id))
}

func evaluate[T any](p tab, expression string) T {
	p.Helper()
	result, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](expression))
	if err != nil {
		p.Fatal(err)
	}
	return result
}

// expect waits until the visible elements that selector finds hold each text.
func (p tab) expect(selector string, texts ...string) {
	p.Helper()
	read := fmt.Sprintf(
		`[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => e.textContent).join("\n")`,
		selector,
	)
	giveUp := time.Now().Add(30 * time.Second)
	for _, want := range texts {
		for got := evaluate[string](p, read); !strings.Contains(got, want); got = evaluate[string](p, read) {
			if time.Now().After(giveUp) {
				p.Fatalf("%s lacks %q:\n%s", selector, want, got)
			}
			time.Sleep(10 * time.Millisecond)
		}
	}
}

func (p tab) count(selector string) int {
	p.Helper()
	return evaluate[int](p, fmt.Sprintf("document.querySelectorAll(%q).length", selector))
}
