using DgecCore.Mri;
using DgecCore.Pipeline;

namespace DgecTests.Pipeline;

public class OrderedWorkTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void ItemsKeepTheirOrderAndFewAreInFlight(int workers)
    {
        List<int> written = [];
        int inFlight = 0, mostInFlight = 0;
        int Read(int index)
        {
            mostInFlight = Math.Max(mostInFlight, Interlocked.Increment(ref inFlight));
            return index;
        }

        int Work(int item, CancellationToken cancellation)
        {
            cancellation.WaitHandle.WaitOne(item % 20 == 0 ? 30 : 0);
            return item;
        }

        void Write(int item)
        {
            Interlocked.Decrement(ref inFlight);
            written.Add(item);
        }

        new OrderedWork<int, int>(60, Read, Work, Write).Run(workers, default);

        Assert.Equal(Enumerable.Range(0, 60), written);
        Assert.InRange(mostInFlight, 1, 2 * workers);
    }

    [Fact]
    public void AFailureStopsTheOthersAndIsTheOneThrown()
    {
        static int Work(int item, CancellationToken cancellation)
        {
            if (item == 2)
            {
                throw new FormatException();
            }

            cancellation.WaitHandle.WaitOne();
            throw new OperationCanceledException(cancellation);
        }

        Assert.Throws<FormatException>(
            () => new OrderedWork<int, int>(100, index => index, Work, _ => { }).Run(3, default));
    }

    [Theory]
    [InlineData(8, 1, 64, 1, 8)]
    [InlineData(8, 3, 64, 3, 2)]
    [InlineData(8, 30, 64, 8, 1)]
    [InlineData(64, 30, 4, 5, 12)]
    [InlineData(8, 30, 0, 1, 8)]
    public void ThreadsGoToSlicesAsFarAsMemoryAllows(int threads, int slices, long gigabytes, int workers, int each)
    {
        var scan = new ScanInfo { Path = "", Format = "", Slices = slices, Coils = 20, Matrix = (640, 368) };
        Assert.Equal((workers, each), ThreadBudget.Split(threads, slices, scan, gigabytes << 30));
    }
}
