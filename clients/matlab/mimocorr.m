function result = mimocorr(route, request, url)
%MIMOCORR  Any route of the mimocorr service, with complex matrices in both directions.
%   ROUTE is the path after /v1/, and REQUEST a struct with the fields of the HTTP API:
%
%       bs.array = struct('type', 'ula', 'elements', 8);
%       bs.spectrum.azimuth = struct('type', 'gaussian', 'mean_deg', 30, 'spread_deg', 10);
%       answer = mimocorr('correlation', struct('bs', bs));
%       R = answer.bs.matrix;
%
%   A list is a vector, a struct array or a cell array, and positions may be an N-by-3 matrix. A route that ends in
%   /mat gives the file's variables as a struct; /npy and /npz give its bytes. For a pattern file or a site table,
%   REQUEST is the file's name, or a struct with the field FILE and the options. Leave REQUEST out for 'limits'.
%
%   A refusal is the error mimocorr:refused, and each warning has the identifier mimocorr:<code>. URL defaults to the
%   variable MIMOCORR_URL, and then to http://127.0.0.1:8000; a key is read from MIMOCORR_KEY. The request goes through
%   curl, because Octave 7's webwrite cannot post JSON. Runs under Octave 7; written for MATLAB too, but not tried there.

if nargin < 3, url = getenv('MIMOCORR_URL'); end
if isempty(url), url = 'http://127.0.0.1:8000'; end
route = regexprep(char(route), '^/?(v1/)?', '');
address = [regexprep(char(url), '/$', '') '/v1/' route];

folder = tempname();
mkdir(folder);
cleanup = onCleanup(@() remove(folder));
answer = fullfile(folder, 'answer.mat');
head = fullfile(folder, 'head');
options = {'output', answer, 'dump-header', head, 'header', ['Authorization: Bearer ' getenv('MIMOCORR_KEY')]};
if nargin > 1 && ~isempty(regexp(route, '^(patterns|sites)/', 'once'))
    if ~isstruct(request), request = struct('file', char(request)); end
    address = [address query(rmfield(request, 'file'))];
    options = [options, {'data-binary', ['@' written(folder, 'request', content(char(request.file)))]}];
elseif nargin > 1 && ~isempty(request)
    options = [options, {'data-binary', ['@' written(folder, 'request', unicode2native(encoded(request, ''), 'UTF-8'))]}];
end
if ~isempty(regexpi(address, '^(\w+://)?([^/]*@)?(localhost|127(\.\d+){3}|\[::1\])(:\d+)?(/|$)', 'once'))
    options = [options, {'noproxy', '*'}];  % a proxy cannot reach this machine's own address
end

% curl reads its options from a file, so that neither the URL nor the key passes through a shell.
options = regexprep([options, {'url', address}], {'(["\\])', '[\r\n]'}, {'\\$1', ''});
settings = written(folder, 'settings', unicode2native(sprintf('%s = "%s"\n', options{:}), 'UTF-8'));
% MATLAB puts its own libcurl on the library path, and the system's curl cannot run with that one.
if isunix, curl = 'env LD_LIBRARY_PATH= curl'; else, curl = 'curl'; end
[failed, status] = system([curl ' -sS --globoff --retry 3 -w "%{http_code}" -K "' settings '" 2>&1']);
if failed
    error('mimocorr:unreachable', '%s', status);
elseif isempty(regexp(status, '200\s*$', 'once'))
    error('mimocorr:refused', '%s', reason(fileread(answer), status));
end

if isempty(regexp(route, '/(mat|npy|npz)$', 'once'))
    result = decoded(jsondecode(fileread(answer)));
    for each = reshape(result.warnings, 1, [])
        warning(['mimocorr:' each.code], '%s', each.message);
    end
    return
end
warn_of_file(fileread(head));
if strcmp(route(end - 2:end), 'mat')
    result = load(answer);
else
    result = content(answer);
end
end

function warn_of_file(headers)
% The warnings of a file come in its headers. An older service sends only their codes.
messages = struct();
text = regexpi(headers, '(?<=mimocorr-messages: )[^\r\n]+', 'match', 'once');
if ~isempty(text), messages = jsondecode(text); end
for code = regexp(char(regexpi(headers, '(?<=mimocorr-warnings: )\S+', 'match', 'once')), '\w+', 'match')
    message = 'the manual''s table of warnings explains this code';
    if isfield(messages, code{1}), message = messages.(code{1}); end
    warning(['mimocorr:' code{1}], '%s: %s', code{1}, message);
end
end

function text = encoded(value, name)
% NAME is the field that holds VALUE. Octave's jsonencode drops digits, and neither it nor MATLAB's takes complex numbers.
if isa(value, 'string'), value = cellstr(value); if isscalar(value), value = value{1}; end, end
if ischar(value)
    text = jsonencode(value);
elseif isempty(value)
    text = '[]';
elseif iscell(value)
    text = ['[' strjoin(cellfun(@(item) encoded(item, ''), value(:).', 'UniformOutput', false), ',') ']'];
elseif isstruct(value) && isscalar(value)
    pairs = cellfun(@(key) ['"' key '":' encoded(value.(key), key)], fieldnames(value).', 'UniformOutput', false);
    text = ['{' strjoin(pairs, ',') '}'];
elseif isstruct(value)
    text = encoded(num2cell(value), name);
elseif islogical(value)
    text = jsonencode(value);
elseif any(strcmp(name, {'matrix', 'bs_matrix', 'ms_matrix', 'mean_matrix', 'theta', 'phi', 'weights', ...
                        'impedances_ohm', 's_parameters'}))
    text = ['{"real":' rows(real(value)) ',"imag":' rows(imag(value)) '}'];
elseif ~isreal(value)
    error('mimocorr:refused', '%s: is complex; send real numbers', name);
elseif strncmp(name, 'positions_', 10) && size(value, 2) == 3
    text = encoded(cell2struct(num2cell(value), {'x', 'y', 'z'}, 2), '');
elseif ~isvector(value) || any(strcmp(name, {'samples_dbi', 'real', 'imag'}))
    text = rows(value);
elseif isscalar(value)
    text = numbers(value);
else
    text = ['[' numbers(value) ']'];
end
end

function text = numbers(values)
if isinteger(values), form = '%d,'; else, form = '%.17g,'; end
text = strrep(sprintf(form, full(values)), 'Inf', 'Infinity');
text = text(1:end - 1);
end

function text = rows(matrix)
text = ['[[' strjoin(cellfun(@numbers, num2cell(matrix, 2).', 'UniformOutput', false), '],[') ']]'];
end

function value = decoded(value)
% Each pair of real and imag becomes a complex array, and a list of such matrices a stack along the third dimension.
if iscell(value)
    value = cellfun(@decoded, value, 'UniformOutput', false);
elseif isstruct(value) && isequal(sort(fieldnames(value)), {'imag'; 'real'})
    value = complex(cat(3, value.real), cat(3, value.imag));
elseif isstruct(value)
    for name = fieldnames(value).'
        for index = 1:numel(value)
            value(index).(name{1}) = decoded(value(index).(name{1}));
        end
    end
end
end

function text = query(options)
text = '';
for name = fieldnames(options).'
    value = options.(name{1});
    if isnumeric(value), value = numbers(value); end
    text = [text '&' name{1} '=' sprintf('%%%02X', unicode2native(char(value), 'UTF-8'))]; %#ok<AGROW>
end
text = regexprep(text, '^&', '?');
end

function text = reason(body, status)
try
    problem = jsondecode(body);
    text = problem.detail;
catch
    text = ['the service answered ' status];
end
end

function bytes = content(name)
% fopen expands ~, which curl does not.
file = fopen(name);
if file < 0, error('mimocorr:refused', 'file: %s does not exist, or cannot be read', name); end
bytes = fread(file, Inf, '*uint8');
fclose(file);
end

function name = written(folder, name, bytes)
name = fullfile(folder, name);
file = fopen(name, 'w');
fwrite(file, bytes);
fclose(file);
end

function remove(folder)
if numel(dir(folder)) > 2, delete(fullfile(folder, '*')); end
rmdir(folder);
end
