! Reports what it sees as metrics; TestEachClientTellsTheTruth says what their names promise.
program main
  use ertbench
  implicit none
  type(ertbench_run) :: run
  double precision :: x(3, 2) = reshape([20, -40, 60, 100, 0, -10], [3, 2]), rows(2, 3), f(2), u
  integer, save :: runs = 0
  integer :: words, ticks, date(8), i
  character(:), allocatable :: choice, text, empty

  run = ertbench_start([character(40) :: 'box -100 100', 'offset 1000', 'int n = 3', 'real r = 0.5', 'bool b = false', &
                        'choice c = one [one, two]', 'text t = ""', 'text e = ""'])
  call ertbench_metric('dim', dble(run%dim))
  call ertbench_metric('width', run%upper(3) - run%lower(1))
  call ertbench_metric('flags', dble(count([run%bounded, run%integer])))
  call ertbench_metric('budget', dble(run%budget))
  call ertbench_metric('restart', dble(run%restart))
  call ertbench_metric('seed', dble(run%seed))
  call ertbench_metric('numbers', ertbench_number('n') + ertbench_number('r') + ertbench_number('b'))
  choice = ertbench_text('c')
  text = ertbench_text('t')
  empty = ertbench_text('e')
  call ertbench_metric('one.texts', merge(1d0, 0d0, choice == 'two' .and. text == 'é x' .and. len(empty) == 0))
  runs = runs + 1
  call ertbench_metric('one.save', dble(runs))

  call draw('draw.plain')
  call ertbench_metric('draw.rand', dble(rand()))
  call random_seed()
  call draw('draw.system')
  call random_seed(size=words)
  call system_clock(ticks)
  call random_seed(put=[(ticks + 37*i, i=1, words)])
  call draw('draw.clock')
  call date_and_time(values=date)
  call random_seed(put=[(date(8) + 1000*date(7) + i, i=1, words)])
  call draw('draw.date')

  call ertbench_metric('a.at', ertbench_at(x(:, 1)))
  call ertbench_evaluate(x, f)
  call ertbench_metric('b.batch', f(2))
  rows = transpose(x)
  call ertbench_metric('b.strided', ertbench_at(rows(2, :)))
  call ertbench_evaluate(transpose(rows), f)
  call ertbench_metric('a.transposed', f(1))
  call ertbench_done('enough')

contains

  subroutine draw(name)
    character(*), intent(in) :: name
    call random_number(u)
    call ertbench_metric(name, u)
  end subroutine
end program
