namespace DgecCore.Numerics;

/// <summary>A 2-D array in (row, column) order with columns fastest: an image, one coil's k-space or a mask.</summary>
public sealed class Grid<T>
    where T : unmanaged
{
    public Grid(int rows, int columns)
        : this(rows, columns, new T[checked(rows * columns)])
    {
    }

    /// <summary>Wraps <paramref name="values"/> without copying them.</summary>
    public Grid(int rows, int columns, T[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(rows);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(columns);
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.LongLength, (long)rows * columns);
        (Rows, Columns, Values) = (rows, columns, values);
    }

    public Grid(int rows, int columns, Func<int, int, T> valueAt)
        : this(rows, columns)
    {
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                this[row, column] = valueAt(row, column);
            }
        }
    }

    public int Rows { get; }

    public int Columns { get; }

    public T[] Values { get; }

    public ref T this[int row, int column] => ref Values[(row * Columns) + column];

    public Span<T> Row(int row) => Values.AsSpan(row * Columns, Columns);

    public Grid<T> Clone() => new(Rows, Columns, (T[])Values.Clone());

    public Grid<TResult> Map<TResult>(Func<T, TResult> map)
        where TResult : unmanaged
    {
        var result = new Grid<TResult>(Rows, Columns);
        for (int i = 0; i < Values.Length; i++)
        {
            result.Values[i] = map(Values[i]);
        }

        return result;
    }

    public Grid<T> Transposed() => new(Columns, Rows, (row, column) => this[column, row]);

    /// <summary>A copy of a rectangle. Whatever part of it lies outside this grid is zero.</summary>
    public Grid<T> Window(int top, int left, int rows, int columns)
    {
        var window = new Grid<T>(rows, columns);
        int first = Math.Max(left, 0);
        int count = Math.Min(left + columns, Columns) - first;
        for (int row = Math.Max(top, 0); count > 0 && row < Math.Min(top + rows, Rows); row++)
        {
            Row(row).Slice(first, count).CopyTo(window.Row(row - top)[(first - left)..]);
        }

        return window;
    }

    /// <summary>Crops or pads with zeros so that the FFT centre (Rows / 2, Columns / 2) stays the centre.</summary>
    public Grid<T> Centered(int rows, int columns) =>
        Window((Rows / 2) - (rows / 2), (Columns / 2) - (columns / 2), rows, columns);

    /// <summary>Shifts circularly, like NumPy's roll.</summary>
    public Grid<T> Rolled(int down, int right) => RolledInto(new(Rows, Columns), down, right);

    /// <summary>Moves element (0, 0) to the centre: fftshift.</summary>
    public Grid<T> OriginToCenter() => Rolled(Rows / 2, Columns / 2);

    /// <summary>Moves the centre to element (0, 0): ifftshift.</summary>
    public Grid<T> CenterToOrigin() => Rolled(-(Rows / 2), -(Columns / 2));

    /// <summary>Fills and returns another grid of this size.</summary>
    internal Grid<T> RolledInto(Grid<T> rolled, int down, int right)
    {
        down = ((down % Rows) + Rows) % Rows;
        right = ((right % Columns) + Columns) % Columns;
        for (int row = 0; row < Rows; row++)
        {
            Span<T> target = rolled.Row((row + down) % Rows);
            Row(row)[..(Columns - right)].CopyTo(target[right..]);
            Row(row)[(Columns - right)..].CopyTo(target);
        }

        return rolled;
    }
}
