package table

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// The Parquet library allocates what a file asks for, so its claims are checked first.
const (
	maxFooterBytes = 16 << 20
	maxPageBytes   = 256 << 20
	maxPageValues  = 1 << 25
)

func openCheckedParquet(file *io.SectionReader) (*parquet.File, error) {
	var end [8]byte
	if _, err := file.ReadAt(end[:], file.Size()-8); err != nil || string(end[4:]) != parquetMagic {
		return nil, errors.New("file is truncated: it starts as Parquet but lacks the footer")
	}
	if binary.LittleEndian.Uint32(end[:]) > maxFooterBytes {
		return nil, fmt.Errorf("the Parquet footer is over the limit of %d bytes", maxFooterBytes)
	}
	f, err := parquet.OpenFile(file, file.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, damagedParquet(err)
	}
	if len(f.Schema().Columns()) > MaxColumns {
		return nil, fmt.Errorf("over the limit of %d columns", MaxColumns)
	}
	for _, group := range f.Metadata().RowGroups {
		for i := range group.Columns {
			if err := checkPages(file, &group.Columns[i].MetaData, group.NumRows); err != nil {
				return nil, err
			}
		}
	}
	return f, nil
}

// checkPages walks the page headers of one column of a row group.
func checkPages(file *io.SectionReader, chunk *format.ColumnMetaData, rows int64) error {
	start := chunk.DataPageOffset
	if chunk.DictionaryPageOffset != 0 {
		start = chunk.DictionaryPageOffset
	}
	if start < 0 || chunk.TotalCompressedSize < 0 || chunk.TotalCompressedSize > file.Size()-start {
		return damagedParquet(errors.New("a column lies outside the file"))
	}
	pages := bufio.NewReader(io.NewSectionReader(file, start, chunk.TotalCompressedSize))
	decoder := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(pages))
	total := int64(0)
	for {
		if _, err := pages.Peek(1); err != nil {
			break
		}
		var page format.PageHeader
		if err := decoder.Decode(&page); err != nil {
			return damagedParquet(err)
		}
		values := max(page.DataPageHeader.V.NumValues, page.DataPageHeaderV2.V.NumValues)
		if page.UncompressedPageSize > maxPageBytes || max(values, page.DictionaryPageHeader.V.NumValues) > maxPageValues {
			return fmt.Errorf("a Parquet page is over the limit of %d bytes or %d values", maxPageBytes, maxPageValues)
		}
		if _, err := pages.Discard(int(page.CompressedPageSize)); err != nil {
			return damagedParquet(err)
		}
		total += int64(values)
	}
	if total != chunk.NumValues || total < rows {
		return damagedParquet(fmt.Errorf("a column has %d values for %d rows", total, rows))
	}
	return nil
}
