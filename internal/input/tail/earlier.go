package tail

import (
	"context"
	"os"
	"slices"
)

// earlier is the files to which some paths had been rotated before anyone followed them.
// Those belong to the past. Any other was written since, and must be read.
type earlier []os.FileInfo

type earlierKey struct{}

// Begin marks now as the moment from which paths are followed, unless ctx has such a mark.
// A [Watch] that starts later, or starts again, then misses no rotation.
func Begin(ctx context.Context, paths []string) context.Context {
	if ctx.Value(earlierKey{}) != nil {
		return ctx
	}
	var files earlier
	for _, path := range paths {
		files = append(files, statAll(rotated(path))...)
	}
	return context.WithValue(ctx, earlierKey{}, files)
}

func earlierOf(ctx context.Context, paths []string) earlier {
	files, _ := Begin(ctx, paths).Value(earlierKey{}).(earlier)
	return files
}

// has compares times too, since a new file may take the identity of a deleted one.
func (e earlier) has(file os.FileInfo) bool {
	return slices.ContainsFunc(e, func(info os.FileInfo) bool {
		return os.SameFile(info, file) && info.ModTime().Equal(file.ModTime())
	})
}
