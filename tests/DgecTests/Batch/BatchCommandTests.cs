using System.Text.Json;
using DgecTests.Support;

namespace DgecTests.Batch;

public sealed class BatchCommandTests : IDisposable
{
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [Fact]
    public void BadScansStopNothingAndTheWorstComeFirst()
    {
        temp.AddScan("in/a/scan.h5", 2);
        temp.AddScan("in/b/scan.h5", 8);
        temp.AddScan("in/c.h5", 4);
        File.WriteAllText(temp["in/broken.h5"], "not a scan");
        File.WriteAllText(temp["in/notes.txt"], "not a scan either");

        ProcessResult result = temp.Batch(temp["in"], temp["missing.h5"], temp["in/c.h5"]).Exits(1);

        Assert.Equal(["broken", "missing", "b_scan", "c", "a_scan"], result.Column("name"));
        Assert.Equal(["failed", "failed", "done", "done", "done"], result.Column("status"));
        Assert.Contains("does not exist", result.Column("error")[1]);
        JsonElement report = JsonElement.Parse(File.ReadAllText(temp["out/c/report.json"]));
        Assert.Equal(report.GetProperty("mean").GetProperty("psnr").ToString(), result.Column("psnr")[3]);

        File.Delete(temp["in/broken.h5"]);
        Assert.Equal(["b_scan", "c", "a_scan"], temp.Batch(temp["in"]).Succeeds().Column("name"));
    }

    [Fact]
    public void ARerunRedoesOnlyWhatChanged()
    {
        Array.ForEach(["same", "touched", "changed", "damaged", "replaced"], name => temp.AddScan($"in/{name}.h5"));
        Assert.Equal((5, 0, 0), temp.Batch(temp["in"]).Succeeds().Counts());

        DateTime written = File.GetLastWriteTimeUtc(temp["in/changed.h5"]);
        File.SetLastWriteTimeUtc(temp.AddScan("in/changed.h5", seed: 1), written);
        File.SetLastWriteTimeUtc(temp["in/touched.h5"], DateTime.UnixEpoch);
        File.WriteAllText(temp["out/damaged/recon.h5"], "");
        File.Copy(temp["out/same/report.json"], temp["out/replaced/report.json"], overwrite: true);
        Directory.Move(temp["in"], temp["moved"]);
        Assert.Equal((3, 2, 0), temp.Batch(temp["moved"], "--threads", "1").Succeeds().Counts());

        Assert.Equal((5, 0, 0), temp.Batch(temp["moved"], "--export", "npy").Succeeds().Counts());
        Assert.True(File.Exists(temp["out/same/recon.npy"]));
        Assert.Equal((5, 0, 0), temp.Batch(temp["moved"], "--export", "npy", "--overwrite").Succeeds().Counts());
    }

    [Fact]
    public void ASecondBatchReplacesNeitherANamesakeNorAnotherProgramsResult()
    {
        temp.Batch(temp.AddScan("a/scan.h5", 2)).Succeeds();
        Directory.CreateDirectory(temp["out/mine"]);
        File.WriteAllText(temp["out/mine/recon.h5"], "precious");
        string[] inputs = [temp.AddScan("b/scan.h5", 8), temp.AddScan("mine.h5")];

        for (int run = 0; run < 2; run++)
        {
            ProcessResult result = temp.Batch(inputs).Exits(1);
            Assert.Equal(["mine", "b_scan", "scan"], result.Column("name"));
            Assert.Contains("--overwrite", result.Column("error")[0]);
            Assert.Equal("precious", File.ReadAllText(temp["out/mine/recon.h5"]));
        }
    }

    [Fact]
    public void ShardsShareAFolderAndAMergeTellsWhatIsMissing()
    {
        for (int i = 0; i < 7; i++)
        {
            temp.AddScan($"in/{i}.h5", seed: i);
        }

        // The first shard runs twice at once, as when a requeued job meets its former self.
        RunningProcess[] shards = Array.ConvertAll(
            ["0/3", "0/3", "1/3"], shard =>
                DgecProgram.Start(BatchScans.Arguments(temp, temp["in"], "--shard", shard)));
        int reconstructed = shards.Sum(shard => shard.Wait().Succeeds().Counts().Item1);
        Array.ForEach(shards, shard => shard.Dispose());

        Assert.Equal(5, reconstructed);
        ProcessResult partial = temp.Batch("--merge").Exits(1);
        Assert.Equal(["2", "5"], partial.Column("name").Zip(partial.Column("status")).Where(scan =>
            scan.Second == "pending").Select(scan => scan.First));
        temp.Batch(temp["in"], "--shard", "2/3").Succeeds();
        Assert.Equal(7, temp.Batch("--merge").Succeeds().Json.GetProperty("done").GetInt32());
    }

    [SkippableFact]
    public void AwkwardNamesStayTextAndTheSubmissionHasFastMrisLayout()
    {
        string[] names =
            ["two words", "it's \"quoted\", twice", "café", "<script>alert(1)<b>", "=1+1", "a#b?c%20", "line\nbreak"];
        Array.ForEach(names, name => temp.AddScan($"in/{name}.h5"));
        File.WriteAllText(temp["in/<i>bad.h5"], "x");
        temp.Batch(temp["in"], "--submission").Exits(1);

        Oracle.Python(
            """
            import csv, h5py, html.parser, os, urllib.parse
            out, names = sys.argv[1], sys.argv[2:]
            rows = list(csv.DictReader(open(out + "/summary.csv", newline="", encoding="utf-8-sig")))
            done = {row["name"] for row in rows if row["status"] == "done"}
            assert done == {"'" + name if name[0] == "=" else name for name in names}, rows

            tags, links, texts = set(), [], []
            class Page(html.parser.HTMLParser):
                def handle_starttag(self, tag, attributes):
                    tags.add(tag)
                    links.extend(value for key, value in attributes if key == "href")
                def handle_data(self, data):
                    texts.append(data)
            Page().feed(open(out + "/summary.html", encoding="utf-8").read())
            assert not tags & {"script", "i"} and set(names) <= set(texts), tags
            assert len(links) == len(names)
            for link in links:
                assert os.path.isfile(os.path.join(out, urllib.parse.unquote(urllib.parse.urlsplit(link).path)))

            assert sorted(os.listdir(out + "/submission")) == sorted(name + ".h5" for name in names)
            for name in names:
                sent, full = h5py.File(f"{out}/submission/{name}.h5"), h5py.File(f"{out}/{name}/recon.h5")
                assert list(sent) == ["reconstruction"] and sent["reconstruction"].dtype == "float32"
                assert (sent["reconstruction"][:] == full["reconstruction"][:]).all()
            """,
            [temp["out"], .. names]);
    }

    [Fact]
    public void MistakesThatConcernEveryScanAreRefusedAtOnce()
    {
        string scan = temp.AddScan("scan.h5");
        Directory.CreateDirectory(temp["empty"]);

        temp.Batch(temp["empty"]).Refuses(2, "No scans");
        temp.Batch(scan, "--shard", "3/3").Refuses(2, "--shard", "0 to N-1");
        temp.Batch(scan, "--model", temp["none.pt"]).Refuses(2, "none.pt");
        temp.Batch("--merge").Refuses(2, "nothing to merge");
        Assert.False(Path.Exists(temp["out"]));
    }
}
